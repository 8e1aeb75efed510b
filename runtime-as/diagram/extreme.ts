import { entryFor, mayTakeTurn, newStamp, recall, remember } from './cache';
import {
  FRAME_BYTES,
  FRAME_ENTRY,
  FRAME_FIRST,
  FRAME_LEVEL,
  FRAME_LOW,
  FRAME_SECOND,
  FRAME_THIRD,
  FRAME_THRESHOLD,
  fillFrame,
  firstFrame,
  framesEnd,
  highSide,
  lowSide,
  thresholdAt,
} from './frames';
import { isTerminal, levelOf, NOTHING, numberIn, ZERO } from './layout';
import { terminalOf } from './nodes';

const EXTREME: usize = 11;

/**
 * The least or greatest sum of some diagrams over the belief, as a terminal: a shortest path through both. They are listed
 * from `first` to `last`, and each lies wholly above the next. Gives 0 if it runs out of room or of turns.
 */
export function extremeOfSum(belief: usize, first: usize, last: usize, isGreatest: bool): usize {
  const stamp = newStamp();
  let f = belief;
  let g = load<usize>(first);
  let part = first;
  let frame = firstFrame;
  while (true) {
    let result: usize;
    if (f === ZERO) result = NOTHING;
    else if (part === last && isTerminal(g)) result = g;
    else if (g === ZERO) {
      part += 4;
      g = load<usize>(part);
      continue;
    } else {
      // A terminal may end any part, but a node belongs to just one.
      const endsPart = isTerminal(g);
      const entry = endsPart ? 0 : entryFor(f + EXTREME, g, stamp);
      result = endsPart ? 0 : recall(entry, f + EXTREME, g, stamp);
      if (!result) {
        if (frame === framesEnd || !mayTakeTurn()) return 0;
        const level = min(levelOf(f), levelOf(g));
        fillFrame(frame, f, g, entry, level, min(thresholdAt(f, level), thresholdAt(g, level)));
        store<usize>(frame, part, FRAME_THIRD);
        frame += FRAME_BYTES;
        if (endsPart) g = ZERO;
        else {
          f = lowSide(f, level);
          g = lowSide(g, level);
        }
        continue;
      }
    }
    while (true) {
      if (!result || frame === firstFrame) return result;
      const top = frame - FRAME_BYTES;
      const low = load<usize>(top, FRAME_LOW);
      f = load<usize>(top, FRAME_FIRST);
      g = load<usize>(top, FRAME_SECOND);
      if (isTerminal(g)) result = terminalOf(numberIn(g) + numberIn(result));
      else if (low) {
        if (result === NOTHING || (low !== NOTHING && numberIn(low) > numberIn(result) === isGreatest)) result = low;
        remember(load<usize>(top, FRAME_ENTRY), f + EXTREME, g, stamp, result);
      } else {
        store<usize>(top, result, FRAME_LOW);
        f = highSide(f, load<usize>(top, FRAME_LEVEL), load<i32>(top, FRAME_THRESHOLD));
        g = highSide(g, load<usize>(top, FRAME_LEVEL), load<i32>(top, FRAME_THRESHOLD));
        part = load<usize>(top, FRAME_THIRD);
        break;
      }
      frame = top;
    }
  }
}
