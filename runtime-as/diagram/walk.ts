import { entryFor, mayTakeTurn, recall, remember } from './cache';
import {
  FRAME_BYTES,
  FRAME_ENTRY,
  FRAME_FIRST,
  FRAME_LEVEL,
  FRAME_LOW,
  FRAME_SECOND,
  FRAME_THRESHOLD,
  fillFrame,
  firstFrame,
  framesEnd,
  highSide,
  lowSide,
  thresholdAt,
} from './frames';
import {
  highOf,
  isTerminal,
  LEVEL_FATE,
  LEVEL_HOME,
  levelOf,
  lowOf,
  NOTHING,
  numberIn,
  ONE,
  RELEASED,
  ZERO,
} from './layout';
import { connect, ifThenElse } from './logic';
import { nodeOf, terminalOf } from './nodes';
import { compareLevel, operate, PLUS } from './operators';

// The other operations on two diagrams, f and g. Those on one have `ONE` for g. Each may have a `detail`, and a `level`.

/** f and g under the operator that the detail gives. */
export const ARITHMETIC_WALK: usize = 2;
/** f + g, or the terminal that the detail gives if that is less. */
export const CAPPED_SUM: usize = 3;
/** Where the level stands to f in the relation that the detail gives, less the level. */
export const COMPARE: usize = 4;
/** f and g, for any values of the released levels. The detail is a stamp, and the level is the deepest of them. */
export const RELEASE: usize = 5;
/** `ONE` if f and g have an environment in common. */
export const MEET: usize = 6;
/** The values that f allows the level, which is also the detail. */
export const PROJECT: usize = 7;
/** A diagram that agrees with f wherever g holds, and is most likely smaller (Coudert and Madre's restrict). */
export const SIMPLIFY: usize = 8;
/** f with each level, down to the given one, replaced by its home. The detail is the level. */
export const GO_HOME: usize = 9;
/** f after the move that is the fate of each flag, down to the level. The detail is a stamp. */
export const MOVE: usize = 10;

/** Neither a node nor the 0 of a failure. */
const UNSETTLED: usize = 1;

/** Gives 0 if it runs out of room or of turns. */
export function walk(operation: usize, left: usize, right: usize, detail: usize, given: usize): usize {
  let f = left;
  let g = right;
  let frame = firstFrame;
  while (true) {
    let result = settle(operation, f, g, detail, given, frame);
    if (result === UNSETTLED) {
      const entry = entryFor(f + operation, g, detail);
      result = recall(entry, f + operation, g, detail);
      if (!result) {
        if (frame === framesEnd || !mayTakeTurn()) return 0;
        const level = min(levelOf(f), levelOf(g));
        fillFrame(frame, f, g, entry, level, min(thresholdAt(f, level), thresholdAt(g, level)));
        frame += FRAME_BYTES;
        if (operation === SIMPLIFY && level < levelOf(f)) {
          // f is not to test a level that it did not before, so there is only one side.
          store<usize>(frame - FRAME_BYTES, NOTHING, FRAME_LOW);
          g = connect(ONE, lowOf(g), highOf(g), frame);
          if (!g) return 0;
          continue;
        }
        f = lowSide(f, level);
        g = lowSide(g, level);
        continue;
      }
    }
    while (true) {
      if (!result || frame === firstFrame) return result;
      const top = frame - FRAME_BYTES;
      const level = load<usize>(top, FRAME_LEVEL);
      const threshold = load<i32>(top, FRAME_THRESHOLD);
      const low = load<usize>(top, FRAME_LOW);
      f = load<usize>(top, FRAME_FIRST);
      g = load<usize>(top, FRAME_SECOND);
      const unites = isDropped(operation, level, given);
      if (low) {
        result = unites
          ? connect(ONE, low, result, frame)
          : join(operation, level, threshold, low, result, given, frame);
      } else if (!unites || result !== ONE) {
        store<usize>(top, result, FRAME_LOW);
        f = highSide(f, level, threshold);
        g = highSide(g, level, threshold);
        break;
      }
      remember(load<usize>(top, FRAME_ENTRY), f + operation, g, detail, result);
      frame = top;
    }
  }
}

/** The result, if it needs no splitting. */
function settle(operation: usize, f: usize, g: usize, detail: usize, given: usize, frame: usize): usize {
  switch (u32(operation)) {
    case ARITHMETIC_WALK:
      if (detail === PLUS && (f === ZERO || g === ZERO)) return f + g - ZERO;
      return isTerminal(f) && isTerminal(g) ? terminalOf(operate(detail, numberIn(f), numberIn(g))) : UNSETTLED;
    case CAPPED_SUM:
      if (f === ZERO || g === ZERO) return f + g - ZERO;
      return isTerminal(f) && isTerminal(g) ? terminalOf(min(numberIn(f) + numberIn(g), numberIn(detail))) : UNSETTLED;
    case COMPARE:
      return isTerminal(f) ? compareLevel(given, detail - given, numberIn(f)) : UNSETTLED;
    case RELEASE:
      if (f === ZERO || g === ZERO) return ZERO;
      return min(levelOf(f), levelOf(g)) > given ? connect(ZERO, f, g, frame) : UNSETTLED;
    case MEET:
      if (f === ZERO || g === ZERO) return ZERO;
      return f === ONE || g === ONE || f === g ? ONE : UNSETTLED;
    case PROJECT:
      return f === ZERO ? ZERO : levelOf(f) > given ? ONE : UNSETTLED;
    case SIMPLIFY:
      if (g === ZERO) return NOTHING;
      return g === ONE || isTerminal(f) ? f : f === g ? ONE : UNSETTLED;
    default:
      return levelOf(f) > given ? f : UNSETTLED;
  }
}

/** Whether the result holds for any value of the level, and so is the union of the two sides. */
function isDropped(operation: usize, level: usize, given: usize): bool {
  if (operation === RELEASE) return load<u32>(level, LEVEL_FATE) === RELEASED;
  return operation === MEET || (operation === PROJECT && level !== given);
}

function join(operation: usize, at: usize, threshold: i32, low: usize, high: usize, given: usize, frame: usize): usize {
  if (operation === SIMPLIFY && (low === NOTHING || high === NOTHING)) return low + high - NOTHING;
  if (operation === COMPARE && at >= given) {
    const test = nodeOf(at, threshold, ONE, ZERO);
    return test ? ifThenElse(test, low, high, frame) : 0;
  }
  const move = operation === MOVE ? load<u32>(at, LEVEL_FATE) : 0;
  if (!move) return nodeOf(operation === GO_HOME ? load<usize>(at, LEVEL_HOME) : at, threshold, low, high);
  // Bit 2 * new + old of a move says whether the flag may go from its old value to the new.
  const toLow = connect(ONE, move & 1 ? low : ZERO, move & 2 ? high : ZERO, frame);
  const toHigh = toLow ? connect(ONE, move & 4 ? low : ZERO, move & 8 ? high : ZERO, frame) : 0;
  return toHigh ? nodeOf(at, threshold, toLow, toHigh) : 0;
}
