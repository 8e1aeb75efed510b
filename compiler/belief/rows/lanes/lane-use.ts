import { effectsOf } from '../../../core/effects.js';
import type { Ranges } from '../../../core/ranges.js';
import type { Assign, Statement } from '../../../core/statement.js';
import { blocksOf, expressionsOf } from '../../../core/traverse.js';
import { type Expr, isOperation, operand, operandsOf } from '../../../ir/expression.js';
import { linearOf } from '../../../ir/linear.js';
import { has } from '../../../ir/variable-set.js';
import { caseSplitOf, type Lane, readsLane, type Shape, shapeOf, slopeOf } from './lane-shape.js';

/** `slope * lane + offset`, where the offset is made the same across a piece by cutting it. */
export interface Tracking {
  readonly slope: bigint;
  readonly offset: Expr;
}

/** A value that follows the lane with none of the given slopes is all offset. */
function trackingOf(value: Expr, lane: Lane, slopes: readonly bigint[]): Tracking {
  const { slope, rest } = slopeOf(linearOf(value), lane);
  return slopes.includes(slope) ? { slope, offset: rest } : { slope: 0n, offset: value };
}

export const assignedTracking = ({ value }: Assign, lane: Lane): Tracking => trackingOf(value, lane, [1n, -1n]);
export const boundTracking = (bound: Expr, lane: Lane): Tracking => trackingOf(bound, lane, [1n]);

export function writesLane(statement: Statement, lane: Lane | undefined): boolean {
  return 'target' in statement && statement.target === lane?.cell;
}

/** Whether the statement is like `x = min(x + k, top)`, which takes a run to the run between the values at its ends. */
export function isClamp(statement: Statement, lane: Lane): boolean {
  const climbs = (value: Expr): boolean => {
    const [term, ...others] = linearOf(value).terms.filter(({ atom }) => readsLane(atom, lane));
    if (!term) return true;
    const { atom, coefficient } = term;
    if (others.length > 0 || coefficient !== 1n) return false;
    return atom.kind === 'read' || (isOperation(atom, 'min', 'max') && atom.operands.every(climbs));
  };
  if (lane.kind !== 'runs' || statement.kind !== 'assign' || !writesLane(statement, lane)) return false;
  return readsLane(assignedTracking(statement, lane).offset, lane) && climbs(statement.value);
}

/** The statement's own expressions that have to be the same across a piece. */
export function uniformParts(statement: Statement, lane: Lane): readonly Expr[] {
  if (!writesLane(statement, lane)) return expressionsOf(statement);
  if (isClamp(statement, lane)) return [];
  if (statement.kind === 'assign') return [assignedTracking(statement, lane).offset];
  return expressionsOf(statement).map((bound) => boundTracking(bound, lane).offset);
}

/** The same for the operand of a `lowest` or `highest`, which is found at one end of each piece. */
export function uniformPartsOfExtreme(value: Expr, lane: Lane): Expr[] {
  const cases = casesOfExtreme(value, lane);
  if (!cases) return [slopeOf(linearOf(value), lane).rest];
  return [cases[0], ...uniformPartsOfExtreme(cases[1], lane), ...uniformPartsOfExtreme(cases[2], lane)];
}

export function casesOfExtreme(value: Expr, lane: Lane): [condition: Expr, ifTrue: Expr, ifFalse: Expr] | undefined {
  if (isOperation(value, 'select')) return [operand(value, 0), operand(value, 1), operand(value, 2)];
  const split = caseSplitOf([value], lane);
  return split && [split.condition, split.ifTrue(value), split.ifFalse(value)];
}

/** Every cut that evaluating the expression may make. */
export function cutsIn(expr: Expr, lane: Lane, ranges: Ranges): Shape[] {
  if (!readsLane(expr, lane)) return [];
  const shape = shapeOf(expr, lane, ranges);
  const within = (parts: readonly Expr[]): Shape[] => parts.flatMap((part) => cutsIn(part, lane, ranges));
  if (shape.kind === 'operands') return within(operandsOf(expr));
  if (shape.kind === 'rewritten') return within([shape.expr]);
  if (shape.kind === 'walk') return [shape];
  return [shape, ...within(shape.kind === 'entry' ? shape.value.operands : [shape.distance])];
}

/** The same for a statement and all inside it. */
export function cutsBy(statement: Statement, lane: Lane, ranges: Ranges): Shape[] {
  if (!has(effectsOf(statement).reads, lane.cell)) return [];
  const own = uniformParts(statement, lane).flatMap((part) => cutsIn(part, lane, ranges));
  return own.concat(
    blocksOf(statement)
      .flat()
      .flatMap((each) => cutsBy(each, lane, ranges)),
  );
}

/** Whether the lane is taken one value at a time: the slow path. */
export const walks = (cuts: readonly Shape[]): boolean => cuts.some((cut) => cut.kind === 'walk');
