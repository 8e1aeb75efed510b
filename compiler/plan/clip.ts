import type { Ranges } from '../core/ranges.js';
import { assume, type Block, type Choose, type Statement } from '../core/statement.js';
import { CANDIDATE, type Expr, read, replace, substitute } from '../ir/expression.js';
import { dominant, isTrue, simplify } from '../ir/simplify.js';
import { conjunctiveBounds } from '../ir/solve-choice.js';
import { type Lane, readsLane } from './lane-shape.js';

/**
 * A filter that bounds the lane can clip each piece at once, with no loop over its parts.
 * A clip is the choice `x = choose(max(x, low), min(x, high))`, and joins a choice of the lane just before it.
 */
export function clipLane(block: Block, lane: Lane, ranges: Ranges): Block {
  const itself = read(lane.cell);
  const done: Statement[] = [];
  for (const statement of block) {
    const clips =
      statement.kind === 'assume' && readsLane(statement.condition, lane) && !ranges.of(statement.condition).faults;
    const bounds = clips
      ? conjunctiveBounds(simplify(substitute(statement.condition, lane.cell, CANDIDATE)))
      : undefined;
    if (!bounds || bounds.lower.length + bounds.upper.length === 0) {
      done.push(statement);
      continue;
    }
    const { line } = statement;
    const previous = done.at(-1);
    const joins = previous?.kind === 'choose' && previous.target === lane.cell;
    const choice: Choose = joins
      ? (done.pop() as Choose)
      : { kind: 'choose', target: lane.cell, lower: [itself], upper: [itself], line };
    done.push({
      ...choice,
      lower: dominant('max', [...choice.lower, ...bounds.lower]),
      upper: dominant('min', [...choice.upper, ...bounds.upper]),
    });
    const filter: Expr = replace(bounds.filter, (each) => (each.kind === 'candidate' ? itself : undefined));
    for (const condition of [bounds.guard, filter]) if (!isTrue(condition)) done.push(assume(condition, line));
  }
  return done;
}
