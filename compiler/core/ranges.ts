import { floorDivide, greatest, least, magnitude } from '../ir/arithmetic.js';
import {
  type Comparison,
  type Expr,
  INT32_MAX,
  INT32_MIN,
  INT64_MAX,
  INT64_MIN,
  isComparison,
  type Operation,
  operand,
  type Table,
} from '../ir/expression.js';
import { keyOf } from '../ir/linear.js';
import { remembered } from '../ir/remembered.js';
import { asCell, type Cell } from './cells.js';

export interface Range {
  readonly low: bigint;
  readonly high: bigint;
}

/** The values of an expression. Where it `faults` they include 0, which generated code carries on with. */
export interface Estimate extends Range {
  readonly faults: boolean;
}

export const FLAG: Range = { low: 0n, high: 1n };
export const INT32: Range = { low: INT32_MIN, high: INT32_MAX };
const INT64: Range = { low: INT64_MIN, high: INT64_MAX };

export const estimated = ({ low, high }: Range, faults: boolean): Estimate => ({ low, high, faults });
export const point = (value: bigint): Range => ({ low: value, high: value });
export const hull = (a: Range, b: Range): Range => ({ low: least(a.low, b.low), high: greatest(a.high, b.high) });
export const meet = (a: Range, b: Range): Range => ({ low: greatest(a.low, b.low), high: least(a.high, b.high) });
export const within = (inner: Range, outer: Range): boolean => inner.low >= outer.low && inner.high <= outer.high;
export const isEmpty = (range: Range): boolean => range.low > range.high;
export const countOf = (range: Range): number => Number(range.high - range.low + 1n);
export const capacityOf = (cell: Cell): Range => (cell.wide ? INT64 : INT32);
export const indicesOf = (table: Table, dimension: number): Range => ({
  low: 0n,
  high: BigInt((table.shape[dimension] ?? 0) - 1),
});
const mirror = (range: Range): Range => ({ low: -range.high, high: -range.low });
const around = (values: readonly bigint[]): Range => values.map(point).reduce(hull);

/** For each cell, all the values that it ever holds. Without an analysis, all that it could hold. */
export class Ranges {
  private readonly estimates = new Map<Expr, Estimate>();

  constructor(private readonly found?: { values: ReadonlyMap<Cell, Range>; overflowing: ReadonlySet<Cell> }) {}

  cell(cell: Cell): Range {
    return this.found?.values.get(cell.sampleOf ?? cell) ?? capacityOf(cell);
  }

  /** Whether some statement may try to give the cell a value that it cannot hold. */
  overflows(cell: Cell): boolean {
    return !cell.wide && (!this.found?.values.has(cell) || this.found.overflowing.has(cell));
  }

  of(expr: Expr): Estimate {
    if (expr.kind === 'constant') return estimated(point(expr.value), false);
    let result = this.estimates.get(expr);
    if (!result) {
      result =
        expr.kind === 'read'
          ? estimated(this.cell(asCell(expr.variable)), false)
          : estimate(expr, (each) => this.of(each));
      this.estimates.set(expr, result);
    }
    return result;
  }
}

export const valuesOf: (table: Table) => Range = remembered(({ values }) => {
  const extreme = (pick: typeof Math.min): bigint => BigInt(values.reduce((a, b) => pick(a, b), values[0] ?? 0));
  return { low: extreme(Math.min), high: extreme(Math.max) };
});

/** One step of interval arithmetic, for anything but a read. */
export function estimate(expr: Expr, of: (operand: Expr) => Estimate): Estimate {
  if (!('operands' in expr)) return estimated(expr.kind === 'constant' ? point(expr.value) : INT64, false);
  const inputs = expr.operands.map(of);
  const inherited = inputs.some((input) => input.faults);
  if (expr.kind === 'query') {
    return estimated(expr.query === 'always' || expr.query === 'possibly' ? FLAG : (inputs[0] as Range), inherited);
  }
  if (expr.kind === 'lookup') {
    const outside = inputs.some((input, dimension) => !within(input, indicesOf(expr.table, dimension)));
    return estimated(valuesOf(expr.table), inherited || outside);
  }
  const exact = operate(expr, inputs);
  if (!faultsItself(expr, inputs)) return estimated(exact, inherited);
  return estimated(meet(hull(exact, point(0n)), INT64), true);
}

/** Whether the operation needs a run-time check, given the ranges of its operands. */
export function faultsItself(expr: Operation, inputs: readonly Range[]): boolean {
  if (expr.operator === '+') {
    let sum = point(0n);
    return inputs.some((input) => {
      sum = plus(sum, input);
      return !within(sum, INT64);
    });
  }
  const divides = expr.operator === '/' || expr.operator === '%';
  return (divides && within(point(0n), inputs[1] as Range)) || !within(operate(expr, inputs), INT64);
}

const plus = (a: Range, b: Range): Range => ({ low: a.low + b.low, high: a.high + b.high });
const truth = (range: Range): Range => compared('!=', range, point(0n));

function operate(expr: Operation, inputs: readonly Range[]): Range {
  const [a, b, c] = inputs as [Range, Range, Range];
  if (isComparison(expr)) return compared(expr.operator, a, b);
  const pointwise = (ranges: readonly Range[], pick: typeof least): Range =>
    ranges.reduce((x, y) => ({ low: pick(x.low, y.low), high: pick(x.high, y.high) }));
  switch (expr.operator) {
    case '+':
      return inputs.reduce(plus);
    case 'neg':
      return mirror(a);
    case '*': {
      const product = around([a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high]);
      const square = keyOf(operand(expr, 0)) === keyOf(operand(expr, 1));
      return square ? { low: greatest(product.low, 0n), high: product.high } : product;
    }
    case '/': {
      const divisors = [b.low, b.high, -1n, 1n].filter((each) => each !== 0n && within(point(each), b));
      return divisors.length > 0 ? around(divisors.flatMap((each) => [a.low / each, a.high / each])) : point(0n);
    }
    case '%': {
      const most = greatest(greatest(magnitude(b.low), magnitude(b.high)) - 1n, 0n);
      return meet(hull(a, point(0n)), { low: -most, high: most });
    }
    case 'floor/':
      return { low: floorDivide(a.low, b.low), high: floorDivide(a.high, b.low) };
    case 'abs':
      return { low: greatest(0n, greatest(a.low, -a.high)), high: greatest(-a.low, a.high) };
    case 'min':
      return pointwise(inputs, least);
    case 'max':
      return pointwise(inputs, greatest);
    case '&&':
      return pointwise(inputs.map(truth), least);
    case '||':
      return pointwise(inputs.map(truth), greatest);
    case 'select':
      return hull(b, c);
    default:
      return compared('==', a, point(0n));
  }
}

function compared(operator: Comparison, a: Range, b: Range): Range {
  const decide = (always: boolean, never: boolean): Range => (always ? point(1n) : never ? point(0n) : FLAG);
  const [same, apart] = [a.low === b.high && a.high === b.low, isEmpty(meet(a, b))];
  switch (operator) {
    case '<':
      return decide(a.high < b.low, a.low >= b.high);
    case '<=':
      return decide(a.high <= b.low, a.low > b.high);
    case '>':
      return compared('<', b, a);
    case '>=':
      return compared('<=', b, a);
    case '==':
      return decide(same, apart);
    case '!=':
      return decide(apart, same);
  }
}
