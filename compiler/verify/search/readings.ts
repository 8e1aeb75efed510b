import { greatest, least } from '../../ir/arithmetic.js';
import type { Engine, Readings } from '../../ir/engine.js';
import type { Variable } from '../../ir/expression.js';
import type { FactoredBelief } from '../../ir/factored-belief.js';
import type { Block, Reading, Segment } from '../../ir/program.js';
import { blocksOf } from '../../ir/traverse.js';
import { ANY_INT32, choiceInterval, hull, type Interval, intervalOf } from '../interval.js';

/** The range of each variable, by id. One that is absent may hold anything. */
type Box = Map<number, Interval>;

/** A reading with more possible values than this is only sampled. */
const MAX_VALUES = 4096n;

/** Readings that the engine's present rest accepts, even if they were cut short or taken at another. */
export const fitted = ({ pending }: Engine, given: Readings): Readings =>
  pending.map(({ optional }, index) => given[index] ?? (optional ? null : 0));

/** The readings to try at a rest. */
export class ReadingSpace {
  /** `samples` stand in for the values of an `input`, and of any other reading that has too many. */
  constructor(private readonly samples: readonly number[]) {}

  /** Unless `isComplete` is false, every other tuple is `impossible` or fails as one of these does. */
  at(segment: Segment, belief: FactoredBelief): { tuples: Iterable<Readings>; count: number; isComplete: boolean } {
    const found: [Reading, Interval][] = [];
    this.run(segment.body, boxAround(belief), found);
    let isComplete = true;
    const options = found.map(([{ mode }, [low, high]]) => {
      const missed = mode === 'optional' ? [null] : [];
      const [from, to] = [Number(low), Number(high)];
      if (high - low < MAX_VALUES) return [...Array.from({ length: to - from + 1 }, (_, at) => from + at), ...missed];
      isComplete = false;
      const inside = this.samples.filter((value) => from < value && value < to);
      return [...inside, from, to, ...missed];
    });
    return { tuples: product(options), count: options.reduce((count, each) => count * each.length, 1), isComplete };
  }

  private run(block: Block, box: Box, found: [Reading, Interval][]): Box {
    let current = box;
    const rangeOf = ({ id }: Variable): Interval => current.get(id) ?? ANY_INT32;
    for (const statement of block) {
      if (statement.kind === 'assign') current.set(statement.target.id, within32(intervalOf(statement.value, rangeOf)));
      if (statement.kind === 'choose')
        current.set(statement.target.id, within32(choiceInterval(statement.predicate, rangeOf)));
      if (statement.kind === 'reading' && statement.mode === 'input') current.delete(statement.target.id);
      if (statement.kind === 'reading') found.push([statement, rangeOf(statement.target)]);
      if (statement.kind !== 'branch') continue;
      current = blocksOf(statement)
        .map((inner) => this.run(inner, new Map(current), found))
        .reduce(widen);
    }
    return current;
  }
}

function widen(box: Box, other: Box): Box {
  for (const [id, range] of box) box.set(id, hull(range, other.get(id) ?? ANY_INT32));
  return box;
}

/** Never empty, so that some reading is tried even where every environment is about to fault. */
function within32([low, high]: Interval): Interval {
  const clamp = (value: bigint): bigint => greatest(ANY_INT32[0], least(ANY_INT32[1], value));
  return [clamp(low), clamp(high)];
}

function boxAround({ known, factors }: FactoredBelief): Box {
  const box: Box = new Map(known.map(({ variable, value }) => [variable, [BigInt(value), BigInt(value)]]));
  for (const { variables, boxes } of factors) {
    for (const [index, variable] of variables.entries()) {
      const low = boxes.reduce((most, runs) => Math.min(most, runs[index]?.[0] ?? most), Infinity);
      const high = boxes.reduce((most, runs) => Math.max(most, runs[index]?.[1] ?? most), -Infinity);
      box.set(variable, [BigInt(low), BigInt(high)]);
    }
  }
  return box;
}

function* product(options: readonly (readonly (number | null)[])[]): Generator<Readings> {
  const positions = options.map(() => 0);
  for (let carry = 0; carry >= 0; ) {
    yield options.map((values, index) => values[positions[index] as number] ?? null);
    carry = positions.findLastIndex((position, index) => position + 1 < (options[index]?.length ?? 0));
    positions.fill(0, carry + 1);
    if (carry >= 0) positions[carry] = (positions[carry] as number) + 1;
  }
}
