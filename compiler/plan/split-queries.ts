import type { Cell } from '../core/cells.js';
import { Groups } from '../core/groups.js';
import type { Ranges } from '../core/ranges.js';
import { type Expr, FALSE, isComparison, isOperation, operand, type Query, query } from '../ir/expression.js';
import { INT64, within } from '../ir/interval.js';
import { differenceOf, expressionOf, type Linear, linearOf } from '../ir/linear.js';
import { add, and, compare, or, truthOf } from '../ir/simplify.js';

/** One cell for each of the independent factors that an expression reads. */
type LeadersOf = (expr: Expr) => Cell[];

/** Rewrites a query, where it can, so that each part asks about one factor. The parts that still span several tie them. */
export function splitQuery(original: Query, leadersOf: LeadersOf, ranges: Ranges): Expr {
  const subject = operand(original, 0);
  const spans = (expr: Expr): number => leadersOf(expr).length;
  if (spans(subject) === 0) return original.query === 'possibly' ? truthOf(subject) : subject;
  // Splitting would evaluate a part in environments that a short circuit protects it from.
  if (ranges.of(subject).faults) return original;

  const partsOf = (sum: Linear): Expr[] =>
    independent(sum.terms, (term) => term.atom, leadersOf).map((terms) => expressionOf({ terms, offset: 0n }));
  // A query's answer must fit in 64 bits, and a part may not where the whole does.
  const isSeparable = (sum: Linear): boolean => {
    const parts = partsOf(sum).filter((part) => spans(part) > 0);
    return parts.length > 1 && parts.every((part) => within(ranges.of(part), INT64));
  };
  const extreme = (kind: 'lowest' | 'highest', sum: Linear): Expr => {
    return add(
      ...partsOf(sum).map((part) => (spans(part) === 0 ? part : query(kind, part))),
      expressionOf({ terms: [], offset: sum.offset }),
    );
  };
  const possibly = (condition: Expr): Expr => {
    if (spans(condition) <= 1) return spans(condition) === 0 ? truthOf(condition) : query('possibly', condition);
    if (isOperation(condition, '&&', '||')) {
      const join = condition.operator === '&&' ? and : or;
      const groups = independent(condition.operands, (each) => each, leadersOf);
      if (groups.length > 1) return join(groups.map((group) => possibly(join(group))));
      return condition.operator === '||' ? or(condition.operands.map(possibly)) : query('possibly', condition);
    }
    if (!isComparison(condition) || condition.operator === '==') return query('possibly', condition);
    const sum = differenceOf(operand(condition, 0), operand(condition, 1));
    if (!isSeparable(sum)) return query('possibly', condition);
    const ends =
      condition.operator === '!='
        ? (['lowest', 'highest'] as const)
        : ([condition.operator.startsWith('<') ? 'lowest' : 'highest'] as const);
    return or(ends.map((end) => compare(condition.operator, extreme(end, sum), FALSE)));
  };

  if (original.query === 'lowest' || original.query === 'highest') {
    const sum = linearOf(subject);
    return spans(subject) === 1 || !isSeparable(sum) ? original : extreme(original.query, sum);
  }
  return possibly(subject);
}

/** Groups the items so that no two groups read the same factor. Those that read none come first. */
function independent<T>(items: readonly T[], exprOf: (item: T) => Expr, leadersOf: LeadersOf): T[][] {
  const linked = new Groups<Cell>();
  for (const item of items) linked.uniteAll(leadersOf(exprOf(item)));
  const groups = new Map<Cell | undefined, T[]>([[undefined, []]]);
  for (const item of items) {
    const [leader] = leadersOf(exprOf(item));
    const key = leader && linked.find(leader);
    groups.set(key, [...(groups.get(key) ?? []), item]);
  }
  return [...groups.values()].filter((group) => group.length > 0);
}
