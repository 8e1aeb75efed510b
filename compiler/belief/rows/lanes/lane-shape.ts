import type { Cell } from '../../../core/cells.js';
import type { Ranges } from '../../../core/ranges.js';
import { magnitude } from '../../../ir/arithmetic.js';
import {
  type Comparison,
  constant,
  type Expr,
  FALSE,
  isComparison,
  isOperation,
  type Lookup,
  type Operation,
  operand,
  operandsOf,
  operation,
  read,
  replace,
  substitute,
  type Table,
} from '../../../ir/expression.js';
import { type Range, valuesOf, within } from '../../../ir/interval.js';
import { keyOf } from '../../../ir/key.js';
import { differenceOf, expressionOf, type Linear, linearOf, partition, scaled } from '../../../ir/linear.js';
import { add, and, compare, floorQuotient, negate, not, select, simplify, subtract } from '../../../ir/simplify.js';
import { has, readsOf } from '../../../ir/variable-set.js';

/**
 * The one cell of a factor that holds a set of values in each row. Generated code works on a *piece* of that set:
 * it evaluates everything for the piece's first value, and cuts the piece down to the values that give the same result.
 */
export interface Lane {
  readonly cell: Cell;
  /** A piece is a run of consecutive values, or a 64-bit word of them. */
  readonly kind: 'runs' | 'bitset';
  /** Reading these gives the ends of the piece, and cuts nothing. */
  readonly first: Cell;
  readonly last: Cell;
}

/** How an expression that reads the lane cuts a piece. Distances count from the piece's first value. */
export type Shape =
  /** The lane's own value: one value at a time. */
  | { readonly kind: 'walk' }
  /** Whatever the operands cut. */
  | { readonly kind: 'operands' }
  | { readonly kind: 'rewritten'; readonly expr: Expr }
  /** Tests that `distance` is at least 0, or is 0. The outcome is the result, or its opposite. */
  | { readonly kind: 'side' | 'equality'; readonly distance: Expr; readonly holds: boolean }
  /** `value` stays the same up to `distance`. */
  | { readonly kind: 'quotient'; readonly value: Expr; readonly distance: Expr }
  /** `value` repeats with `period`, on one side of `distance`. */
  | { readonly kind: 'remainder'; readonly value: Expr; readonly distance: Expr; readonly period: bigint }
  /** Neighbouring values read neighbouring entries. */
  | { readonly kind: 'entry'; readonly value: Lookup };

/** Each `abs`, `min`, `max` or `select` doubles the cases of the expression around it. */
const MAX_SPLITS = 4;
const MAX_TABLE_PLANES = 4;
/** A dividend within this can be negated without overflow. */
const NEGATABLE: Range = { low: -(2n ** 60n), high: 2n ** 60n };

export const readsLane = (expr: Expr, lane: Lane): boolean => has(readsOf(expr), lane.cell);
export const atFirst = (expr: Expr, lane: Lane): Expr => substitute(expr, lane.cell, read(lane.first));
export const atLast = (expr: Expr, lane: Lane): Expr => substitute(expr, lane.cell, read(lane.last));

/** `slope * lane + rest`, where `rest` may still read the lane inside its atoms. */
export function slopeOf(sum: Linear, lane: Lane): { slope: bigint; rest: Expr } {
  const [[term], rest] = partition(sum, (atom) => atom.kind === 'read' && atom.variable === lane.cell);
  return { slope: term?.coefficient ?? 0n, rest: expressionOf(rest) };
}

/** The bits that tell a table's values apart, if they are few enough to keep as masks. */
export function planesOf(table: Table): number | undefined {
  const { low, high } = valuesOf(table);
  const planes = (high - low).toString(2).length;
  return planes <= MAX_TABLE_PLANES ? planes : undefined;
}

export function shapeOf(expr: Expr, lane: Lane, ranges: Ranges): Shape {
  if (expr.kind === 'read') return { kind: 'walk' };
  if (expr.kind === 'lookup') return entryShape(expr, lane);
  if (expr.kind !== 'operation') return { kind: 'operands' };
  if (isOperation(expr, '/', 'floor/', '%')) return divisionShape(expr, lane, ranges);
  if (!isComparison(expr) && !isOperation(expr, 'min', 'max')) return { kind: 'operands' };
  const split = caseSplitOf(isComparison(expr) ? expr.operands : [expr], lane);
  if (split) return { kind: 'rewritten', expr: select(split.condition, split.ifTrue(expr), split.ifFalse(expr)) };
  return isComparison(expr)
    ? comparisonShape(expr.operator, differenceOf(operand(expr, 0), operand(expr, 1)), lane)
    : { kind: 'operands' };
}

const MIRRORED: Readonly<Record<Comparison, Comparison>> = {
  '<': '>',
  '<=': '>=',
  '>': '<',
  '>=': '<=',
  '==': '==',
  '!=': '!=',
};

function comparisonShape(operator: Comparison, difference: Linear, lane: Lane): Shape {
  const { slope, rest } = slopeOf(difference, lane);
  if (slope === 0n) return { kind: 'operands' };
  if (slope < 0n) return comparisonShape(MIRRORED[operator], scaled(difference, -1n), lane);
  if (operator === '==' || operator === '!=') {
    if (slope === 1n)
      return { kind: 'equality', distance: negate(add(rest, read(lane.first))), holds: operator === '==' };
    const equal = and([compare('<=', expressionOf(difference), FALSE), compare('>=', expressionOf(difference), FALSE)]);
    return { kind: 'rewritten', expr: operator === '==' ? equal : not(equal) };
  }
  const strictness = constant(operator === '<' || operator === '>=' ? 1 : 0);
  const threshold = floorQuotient(negate(add(rest, strictness)), slope);
  return {
    kind: 'side',
    distance: subtract(threshold, read(lane.first)),
    holds: operator === '<' || operator === '<=',
  };
}

function divisionShape(expr: Operation, lane: Lane, ranges: Ranges): Shape {
  const divisor = operand(expr, 1);
  const { slope, rest } = slopeOf(linearOf(operand(expr, 0)), lane);
  if (
    divisor.kind !== 'constant' ||
    divisor.value <= magnitude(slope) ||
    readsLane(rest, lane) ||
    ranges.of(expr).faults ||
    !within(ranges.of(operand(expr, 0)), NEGATABLE)
  ) {
    return { kind: 'operands' };
  }
  const value = atFirst(expr, lane);
  const dividend = operand(value, 0);
  const rising = slope > 0n ? dividend : negate(dividend);
  const perStep = (room: Expr): Expr => floorQuotient(room, magnitude(slope));
  if (expr.operator === '%') {
    const distance = perStep(subtract(constant(-1), rising));
    return lane.kind === 'bitset' && divisor.value < 64n
      ? { kind: 'remainder', value, distance, period: divisor.value }
      : { kind: 'operands' };
  }
  const top = constant(divisor.value - 1n);
  if (expr.operator === 'floor/') {
    const excess = subtract(dividend, operation('*', [divisor, value]));
    return { kind: 'quotient', value, distance: perStep(slope > 0n ? subtract(top, excess) : excess) };
  }
  const room = subtract(select(compare('>=', rising, FALSE), top, FALSE), operation('%', [rising, divisor]));
  return { kind: 'quotient', value, distance: perStep(room) };
}

function entryShape(lookup: Lookup, lane: Lane): Shape {
  const index = lookup.operands.at(-1) as Expr;
  const { slope, rest } = slopeOf(linearOf(index), lane);
  if (lane.kind !== 'bitset' || slope !== 1n || readsLane(rest, lane) || !planesOf(lookup.table))
    return { kind: 'operands' };
  return { kind: 'entry', value: { ...lookup, operands: [...lookup.operands.slice(0, -1), atFirst(index, lane)] } };
}

/** A term that follows the lane in one way or another, according to `condition`. */
export interface CaseSplit {
  readonly condition: Expr;
  ifTrue(expr: Expr): Expr;
  ifFalse(expr: Expr): Expr;
}

/** The first `abs`, `min`, `max` or `select` of the lane among the terms of some sums. */
export function caseSplitOf(sums: readonly Expr[], lane: Lane): CaseSplit | undefined {
  const isPiecewise = (expr: Expr): expr is Operation =>
    isOperation(expr, 'abs', 'min', 'max', 'select') && readsLane(expr, lane);
  const count = (expr: Expr): number =>
    operandsOf(expr).reduce(
      (sum, each) => sum + count(each),
      isPiecewise(expr) ? Math.max(1, expr.operands.length - 1) : 0,
    );
  const piecewise = sums.flatMap((sum) => linearOf(sum).terms.map((term) => term.atom)).find(isPiecewise);
  if (!piecewise || sums.reduce((total, sum) => total + count(sum), 0) > MAX_SPLITS) return undefined;
  const [condition, ifTrue, ifFalse] = casesOf(piecewise);
  const using =
    (value: Expr) =>
    (expr: Expr): Expr =>
      simplify(replace(expr, (each) => (keyOf(each) === keyOf(piecewise) ? value : undefined)));
  return { condition, ifTrue: using(ifTrue), ifFalse: using(ifFalse) };
}

function casesOf(piecewise: Operation): [condition: Expr, ifTrue: Expr, ifFalse: Expr] {
  const first = operand(piecewise, 0);
  if (piecewise.operator === 'select') return [first, operand(piecewise, 1), operand(piecewise, 2)];
  if (piecewise.operator === 'abs') return [compare('>=', first, FALSE), first, negate(first)];
  const others = simplify(operation(piecewise.operator, piecewise.operands.slice(1)));
  return [compare(piecewise.operator === 'min' ? '<=' : '>=', first, others), first, others];
}
