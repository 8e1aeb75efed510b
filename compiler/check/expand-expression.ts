import { CANDIDATE, type Comparison, constant, type Expr, FALSE, hasQuery, query, read } from '../ir/expression.js';
import type { Chain, Expression, Reference } from '../syntax/ast.js';
import { plural } from '../syntax/plural.js';
import type { Span } from '../syntax/span.js';
import { constantFault, constantTruth, folded, foldedLookup } from './constants.js';
import { expandCall } from './expand-call.js';
import { requireAssigned, resolve } from './resolve.js';
import type { Site } from './site.js';

/** Reports a fault, and gives a value to carry on with. */
export function faulty({ expansion, scope }: Site, span: Span, message: string, hint?: string): Expr {
  expansion.error(scope, span, message, hint);
  return FALSE;
}

/** Resolves names and expands `def`s. Constants are folded, but nothing that could fault is dropped or moved. */
export function expandExpression(expression: Expression, site: Site): Expr {
  const { expansion, scope } = site;
  const { span } = expression;
  expansion.grow(1, scope, span);
  const product = expression.kind === 'chain' && '*/%'.includes(expression.links[0]?.operator ?? '');
  return expansion.nested(product ? expression.links.length : 1, scope, span, () => expandNode(expression, site));
}

function expandNode(expression: Expression, site: Site): Expr {
  const { span } = expression;
  switch (expression.kind) {
    case 'literal':
      return constant(expression.value);
    case 'dot':
      if (site.purpose === 'choice') return CANDIDATE;
      if (site.purpose === 'constant') return faulty(site, span, '`.` is not a compile-time constant');
      return faulty(
        site,
        span,
        '`.` means nothing outside `choose`',
        'it is the value being chosen: `x = choose(0 <= . <= 9)`',
      );
    case 'reference':
      return expandReference(expression, site);
    case 'call':
      return expandCall(expression, site);
    case 'unary':
      if (expression.operator === '!') return folded('!', [expandExpression(expression.operand, site)]);
      return folded('neg', [expandExpression(expression.operand, { ...site, numeric: true })]);
    case 'chain':
      return expandChain(expression, site);
    case 'list':
      return faulty(site, span, 'a list can only be the value of a `const`', 'write `const table = [1, 2, 3]`');
    case 'invalid':
      site.expansion.reporter.faults++;
      return FALSE;
  }
}

function expandReference(reference: Reference, site: Site): Expr {
  const { name, span } = reference;
  const binding = resolve(reference, site);
  switch (binding.kind) {
    case 'constant':
      return constant(binding.value);
    case 'variable':
      requireAssigned(binding.variable, span, site);
      return read(binding.variable);
    case 'argument':
      return expandExpression(binding.expression, { ...site, scope: binding.scope });
    case 'table': {
      const { table, indices } = binding;
      if (indices.length === table.shape.length) return warnIfFaulty(foldedLookup(table, indices), span, site);
      return faulty(site, span, `the table ${table.name} needs ${plural(table.shape.length, 'index', 'indices')}`);
    }
    case 'array':
      return faulty(site, span, `${name} is an array, not a number`, `pick an element, as in \`${name}[0]\``);
    case 'def':
      return faulty(site, span, `${name} is a \`def\`, not a number`, `call it: \`${name}(...)\``);
    case 'invalid':
      return FALSE;
  }
}

function warnIfFaulty(expr: Expr, span: Span, { expansion, scope, purpose }: Site): Expr {
  const fault = purpose === 'constant' ? undefined : constantFault(expr);
  if (fault) expansion.warn(scope, span, fault, 'a step that evaluates it fails with `arithmetic`');
  return expr;
}

function expandChain(chain: Chain, site: Site): Expr {
  const { first, links, span } = chain;
  const numeric = { ...site, numeric: true };
  const number = (expression: Expression): Expr => expandExpression(expression, numeric);
  switch (links[0]?.operator) {
    case '&&':
    case '||':
    case '=>':
      return expandConnective(chain, site);
    case '+':
    case '-': {
      const head = number(first);
      const terms = links.map(({ operator, operand }) =>
        operator === '-' ? folded('neg', [number(operand)]) : number(operand),
      );
      return warnIfFaulty(folded('+', [head, ...terms]), span, site);
    }
    case '*':
    case '/':
    case '%':
      return links.reduce(
        (left, { operator, operand }) =>
          warnIfFaulty(folded(operator as '*' | '/' | '%', [left, number(operand)]), span, site),
        number(first),
      );
    default: {
      // A middle operand is expanded twice, so that the limit on size counts it twice.
      const comparisons = links.map(({ operator, operand }, index) =>
        folded(operator as Comparison, [number(links[index - 1]?.operand ?? first), number(operand)]),
      );
      return comparisons.length === 1 ? (comparisons[0] as Expr) : folded('&&', comparisons);
    }
  }
}

/** `a => b => c` is `!a || !b || c`. */
function expandConnective({ first, links }: Chain, site: Site): Expr {
  const { expansion } = site;
  const written = links[0]?.operator;
  const operator = written === '&&' ? '&&' : '||';
  const sources = [first, ...links.map((link) => link.operand)];
  const faults = expansion.reporter.faults;
  let decided = false;
  let operands = sources.map((source, index) => {
    const plain = expansion.ruledOutIf(decided, () => expandExpression(source, site));
    const expr = written === '=>' && index < links.length ? folded('!', [plain]) : plain;
    decided ||= constantTruth(expr) === (operator === '||');
    return expr;
  });
  if (site.purpose === 'modal' && expansion.reporter.faults === faults && operands.some(hasQuery)) {
    operands = operands.map((expr, index) => modalOperand(expr, sources[index] as Expression, site));
  }
  // `N > 0 && 10 / N > 2` is a constant even when N is 0. A query stays, since it ends a segment.
  const stop = operands.findIndex((expr) => expr.kind !== 'constant' || (expr.value !== 0n) === (operator === '||'));
  if (operands[stop]?.kind === 'constant' && !operands.some(hasQuery)) return constant(operator === '||' ? 1 : 0);
  return folded(operator, operands);
}

function modalOperand(expr: Expr, { span }: Expression, site: Site): Expr {
  if (hasQuery(expr)) return expr;
  if (expr.kind === 'constant') return query('always', expr);
  const hint = 'wrap it in `always(...)` or `possibly(...)`';
  return faulty(site, span, 'a plain condition cannot be combined with a modal one', hint);
}
