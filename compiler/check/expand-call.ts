import { type Expr, FALSE, type QueryKind, query } from '../ir/expression.js';
import type { Call, Expression } from '../syntax/ast.js';
import { folded } from './constants.js';
import { expandExpression, faulty } from './expand-expression.js';
import { enterDef } from './resolve.js';
import type { Site } from './site.js';

export const BUILT_INS: readonly string[] = ['abs', 'min', 'max', 'choose', 'always', 'possibly', 'lowest', 'highest'];

/** A call inside an expression: of a built-in, or of a `def` with `=`. */
export function expandCall(call: Call, site: Site): Expr {
  const { name, operands, span } = call;
  switch (name) {
    case 'abs':
    case 'min':
    case 'max':
      if (name === 'abs' ? operands.length !== 1 : operands.length < 2) {
        return faulty(site, span, `${name} takes ${name === 'abs' ? 'one argument' : 'two or more arguments'}`);
      }
      return folded(
        name,
        operands.map((each) => expandExpression(each, { ...site, numeric: true })),
      );
    case 'always':
    case 'possibly':
    case 'lowest':
    case 'highest':
      return expandQuery(name, call, site);
    case 'choose':
      return faulty(
        site,
        span,
        '`choose` must be the whole right-hand side of an assignment',
        'choose into a variable first: `d = choose(0, 9)`',
      );
    default:
      return expandDef(call, site);
  }
}

function expandQuery(kind: QueryKind, { operands, span }: Call, site: Site): Expr {
  const misuse = misuseOf(kind, site);
  if (misuse) return faulty(site, span, ...misuse);
  if (operands.length !== 1) return faulty(site, span, `${kind} takes one argument`);
  return query(kind, expandExpression(operands[0] as Expression, { ...site, purpose: 'query' }));
}

function misuseOf(kind: QueryKind, { purpose, numeric }: Site): [message: string, hint?: string] | undefined {
  if (purpose === 'query')
    return [
      `\`${kind}\` cannot stand inside another query: they do not nest`,
      'inside a query, write a plain expression',
    ];
  if (purpose === 'constant') return [`\`${kind}\` is not a compile-time constant`];
  if (kind === 'lowest' || kind === 'highest') {
    if (purpose === 'assignment') return undefined;
    return [`\`${kind}\` is allowed only in an assignment`, `assign it first: \`bound = ${kind}(...)\``];
  }
  if (purpose === 'modal') {
    return numeric
      ? [`\`${kind}\` is not a number`, 'modal conditions combine only with `&&`, `||`, `!` and `=>`']
      : undefined;
  }
  const message = `\`${kind}\` asks about the whole belief`;
  if (purpose === 'if') return [`${message}, but \`if\` tests each environment`, 'use infer to branch on the belief'];
  const hint = `use infer to keep the answer: \`infer ${kind}(p) { flag = 1 } else { flag = 0 }\``;
  return [
    purpose === 'while' ? `${message}, but \`while\` tests each environment` : `${message}, so it is not a value`,
    hint,
  ];
}

function expandDef(call: Call, site: Site): Expr {
  const entered = enterDef(call, site, BUILT_INS);
  if (!entered) return FALSE;
  const { def, inner } = entered;
  if (!('expression' in def.body)) {
    const hint = `call it as a statement, or define it as \`def ${def.name}(...) = e\``;
    return faulty(site, call.span, `${def.name} is made of statements, so it has no value`, hint);
  }
  for (const [index, { name }] of def.parameters.entries()) {
    inner.bindings.set(name, { kind: 'argument', expression: call.operands[index] as Expression, scope: site.scope });
  }
  return expandExpression(def.body.expression, { ...site, scope: inner });
}
