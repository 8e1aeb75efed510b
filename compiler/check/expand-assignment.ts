import { CANDIDATE, type Expr, FALSE, INT32_MAX, INT32_MIN, operation, type Variable } from '../ir/expression.js';
import { solveChoice } from '../ir/solve-choice.js';
import type { Assignment, Call, Reference } from '../syntax/ast.js';
import { constantTruth } from './constants.js';
import { expandExpression, faulty } from './expand-expression.js';
import { type Place, siteAt } from './expand-statement.js';
import { describe, refuse, resolve } from './resolve.js';
import type { Site } from './site.js';

const MISSING_BOUNDS = {
  lower: ['this choice has no lower bound', 'add one, as in `0 <= . && ...`'],
  upper: ['this choice has no upper bound', 'add one, as in `... && . <= 100`'],
  both: ['this choice has no lower bound and no upper bound', 'give them first: `choose(lo, hi, p)`'],
} as const;

export function expandAssignment({ target: reference, value: source, span }: Assignment, place: Place): void {
  const { expansion, scope, into } = place;
  const site = siteAt(place, 'assignment');
  const choosing = source.kind === 'call' && source.name === 'choose';
  const value = choosing ? expandChoice(source, siteAt(place, 'choice')) : expandExpression(source, site);
  const target = resolveTarget(reference, site);
  if (!target) return;
  if (value.kind === 'constant' && (value.value < INT32_MIN || value.value > INT32_MAX)) {
    const hint = 'a step that assigns it fails with `arithmetic`';
    expansion.warn(scope, source.span, `${value.value} does not fit in a 32-bit variable`, hint);
  }
  expansion.assignment.assign(target);
  into.push(choosing ? { kind: 'choose', target, predicate: value, span } : { kind: 'assign', target, value, span });
}

function resolveTarget(reference: Reference, site: Site): Variable | undefined {
  const { name, span } = reference;
  const binding = resolve(reference, site);
  if (binding.kind === 'variable') return binding.variable;
  const hint = binding.kind === 'array' ? `assign each element: \`for i in 0..N { ${name}[i] = ... }\`` : undefined;
  if (binding.kind !== 'invalid') refuse(site, span, `cannot assign to ${name}, which is ${describe(binding)}`, hint);
  return undefined;
}

function expandChoice({ operands, span }: Call, site: Site): Expr {
  if (operands.length < 1 || operands.length > 3) {
    const hint = 'write `choose(p)`, `choose(lo, hi)` or `choose(lo, hi, p)`; for a list, `choose(. == a || . == b)`';
    return faulty(site, span, `\`choose\` takes one to three arguments, not ${operands.length}`, hint);
  }
  const faults = site.expansion.reporter.faults;
  const [first = FALSE, high, ...filter] = operands.map((each) => expandExpression(each, site));
  const predicate = high
    ? operation('&&', [operation('<=', [first, CANDIDATE]), operation('<=', [CANDIDATE, high]), ...filter])
    : first;
  if (site.expansion.reporter.faults > faults) return FALSE;
  if (filter[0]?.kind === 'constant' && filter[0].value !== 1n && constantTruth(filter[0])) {
    const hint = 'to choose from a list, write `choose(. == a || . == b || . == c)`';
    site.expansion.warn(
      site.scope,
      span,
      'the third argument of `choose` is a condition, and this one is always true',
      hint,
    );
  }
  const solution = solveChoice(predicate);
  if (!('missing' in solution)) return predicate;
  const [message, hint] = MISSING_BOUNDS[solution.missing];
  return site.expansion.ruledOut ? FALSE : faulty(site, span, message, hint);
}
