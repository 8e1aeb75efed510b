import { findBreakpoints } from '../ir/breakpoints.js';
import { type Expr, hasQuery, query } from '../ir/expression.js';
import { printExpr } from '../ir/print.js';
import type { Claim } from '../ir/program.js';
import type * as ast from '../syntax/ast.js';
import { quote } from '../syntax/cursor.js';
import { expandExpression, faulty } from './expand-expression.js';
import { Scope } from './scope.js';
import type { Site } from './site.js';

/** The condition of an `infer`. */
export function expandModal(source: ast.Expression, site: Site): Expr {
  const faults = site.expansion.reporter.faults;
  const condition = expandExpression(source, site);
  if (hasQuery(condition) || site.expansion.reporter.faults > faults) return condition;
  const hint = 'wrap it in `always(...)` or `possibly(...)`, or use `if` to test each environment';
  return faulty(site, source.span, '`infer` needs a condition about the whole belief', hint);
}

export function expandClaim({ quantified: names, condition: source, span }: ast.Claim, site: Site): Claim {
  const { expansion } = site;
  const scope = new Scope(site.scope);
  const quantified = names.map(({ name, span }) => {
    if (scope.bindings.has(name)) expansion.error(scope, span, `${name} is quantified twice`);
    const variable = expansion.newVariable(name, scope);
    expansion.assignment.exempt(variable);
    scope.bindings.set(name, { kind: 'variable', variable });
    return variable;
  });
  const written = expandExpression(source, { ...site, scope });
  const condition = hasQuery(written) ? written : query('always', written);
  const found = findBreakpoints(condition, quantified);
  if ('breakpoints' in found) return { quantified, condition, breakpoints: found.breakpoints, span };
  const message = `this claim is not checked at run time: ${quote(printExpr(found.obstacle))} ${found.reason}`;
  expansion.warn(scope, span, message, 'it is left to `blimp verify`');
  return { quantified, condition, breakpoints: undefined, span };
}
