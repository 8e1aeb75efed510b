import { valuesOf } from '../core/ranges.js';
import { floorDivide, greatest, least, magnitude } from '../ir/arithmetic.js';
import { type Expr, INT32_MAX, INT32_MIN, type Operation, type Table, type Variable } from '../ir/expression.js';
import { solveChoice } from '../ir/solve-choice.js';

export type Interval = readonly [low: bigint, high: bigint];
export const ANY_INT32: Interval = [INT32_MIN, INT32_MAX];

export const hull = (a: Interval, b: Interval): Interval => [least(a[0], b[0]), greatest(a[1], b[1])];
const spanning = (values: readonly bigint[]): Interval => [values.reduce(least), values.reduce(greatest)];

/** Holds every value that `expr` can take without a fault, while each variable stays within its range. */
export function intervalOf(expr: Expr, rangeOf: (variable: Variable) => Interval = () => ANY_INT32): Interval {
  switch (expr.kind) {
    case 'constant':
      return [expr.value, expr.value];
    case 'read':
      return rangeOf(expr.variable);
    case 'candidate':
      return ANY_INT32;
    case 'query':
      return expr.query === 'always' || expr.query === 'possibly' ? [0n, 1n] : intervalOf(expr.operands[0], rangeOf);
    case 'lookup':
      return tableRange(expr.table);
    case 'operation':
      return operationInterval(expr, rangeOf);
  }
}

/** Holds every value that a choice can take without a fault. It is never empty, even if the choice is. */
export function choiceInterval(predicate: Expr, rangeOf: (variable: Variable) => Interval): Interval {
  const solution = solveChoice(predicate);
  if ('missing' in solution) return ANY_INT32;
  const end = (bounds: readonly Expr[], side: 0 | 1): bigint =>
    bounds.map((each) => intervalOf(each, rangeOf)[side]).reduce(side === 0 ? greatest : least, ANY_INT32[side]);
  const ranges = solution.alternatives.map(({ lower, upper }): Interval => [end(lower, 0), end(upper, 1)]);
  const [first = [0n, 0n], ...others] = ranges.filter(([low, high]) => low <= high);
  return others.reduce(hull, first);
}

export function tableRange(table: Table): Interval {
  const { low, high } = valuesOf(table);
  return [low, high];
}

function operationInterval({ operator, operands }: Operation, rangeOf: (variable: Variable) => Interval): Interval {
  const ranges = operands.map((each) => intervalOf(each, rangeOf));
  const [a, b, c] = ranges as [Interval, Interval, Interval];
  const size = ([low, high]: Interval): bigint => greatest(magnitude(low), magnitude(high));
  const corners = (apply: (x: bigint, y: bigint) => bigint): Interval =>
    spanning(a.flatMap((x) => b.map((y) => apply(x, y))));
  switch (operator) {
    case '+':
      return ranges.reduce((sum, each) => [sum[0] + each[0], sum[1] + each[1]]);
    case 'neg':
      return [-a[1], -a[0]];
    case '*':
      return corners((x, y) => x * y);
    case '/':
      return b[0] > 0n || b[1] < 0n ? corners((x, y) => x / y) : [-size(a), size(a)];
    case '%': {
      const most = greatest(0n, least(size(a), size(b) - 1n));
      return [a[0] < 0n ? -most : 0n, a[1] > 0n ? most : 0n];
    }
    case 'floor/':
      return corners(floorDivide);
    case 'abs':
      return [greatest(0n, greatest(a[0], -a[1])), size(a)];
    case 'min':
      return ranges.reduce((x, y) => [least(x[0], y[0]), least(x[1], y[1])]);
    case 'max':
      return ranges.reduce((x, y) => [greatest(x[0], y[0]), greatest(x[1], y[1])]);
    case 'select':
      return hull(b, c);
    default:
      return [0n, 1n];
  }
}
