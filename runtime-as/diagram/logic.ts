import { entryFor, mayTakeTurn, recall, remember } from './cache';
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
  framesEnd,
  highSide,
  lowSide,
  thresholdAt,
} from './frames';
import { levelOf, ONE, ZERO } from './layout';
import { nodeOf } from './nodes';

// The two operations that take most of the time, each in a loop of its own. They use the stack from `base` up, and give
// 0 if they run out of room or of turns.

/** Conjunction if `dominant` is `ZERO`, and disjunction if it is `ONE`. */
export function connect(dominant: usize, left: usize, right: usize, base: usize): usize {
  const neutral = ZERO + ONE - dominant;
  let f = left;
  let g = right;
  let frame = base;
  while (true) {
    let result: usize;
    if (f === dominant || g === neutral || f === g) result = f;
    else if (g === dominant || f === neutral) result = g;
    else {
      const first = min(f, g);
      const second = max(f, g);
      const entry = entryFor(first + 1, second, dominant);
      result = recall(entry, first + 1, second, dominant);
      if (!result) {
        if (frame === framesEnd || !mayTakeTurn()) return 0;
        const level = min(levelOf(f), levelOf(g));
        fillFrame(frame, first, second, entry, level, min(thresholdAt(f, level), thresholdAt(g, level)));
        frame += FRAME_BYTES;
        f = lowSide(f, level);
        g = lowSide(g, level);
        continue;
      }
    }
    while (true) {
      if (frame === base) return result;
      const top = frame - FRAME_BYTES;
      const level = load<usize>(top, FRAME_LEVEL);
      const threshold = load<i32>(top, FRAME_THRESHOLD);
      const low = load<usize>(top, FRAME_LOW);
      f = load<usize>(top, FRAME_FIRST);
      g = load<usize>(top, FRAME_SECOND);
      if (!low) {
        store<usize>(top, result, FRAME_LOW);
        f = highSide(f, level, threshold);
        g = highSide(g, level, threshold);
        break;
      }
      result = nodeOf(level, threshold, low, result);
      if (!result) return 0;
      remember(load<usize>(top, FRAME_ENTRY), f + 1, g, dominant, result);
      frame = top;
    }
  }
}

export function ifThenElse(condition: usize, ifTrue: usize, ifFalse: usize, base: usize): usize {
  let f = condition;
  let g = ifTrue;
  let h = ifFalse;
  let frame = base;
  while (true) {
    let result: usize;
    if (g === f) g = ONE;
    if (h === f) h = ZERO;
    if (f === ONE || g === h) result = g;
    else if (f === ZERO) result = h;
    else if (g === ONE && h === ZERO) result = f;
    else {
      const entry = entryFor(f, g, h);
      result = recall(entry, f, g, h);
      if (!result) {
        if (frame === framesEnd || !mayTakeTurn()) return 0;
        const level = min(levelOf(f), min(levelOf(g), levelOf(h)));
        const threshold = min(thresholdAt(f, level), min(thresholdAt(g, level), thresholdAt(h, level)));
        fillFrame(frame, f, g, entry, level, threshold);
        store<usize>(frame, h, FRAME_THIRD);
        frame += FRAME_BYTES;
        f = lowSide(f, level);
        g = lowSide(g, level);
        h = lowSide(h, level);
        continue;
      }
    }
    while (true) {
      if (frame === base) return result;
      const top = frame - FRAME_BYTES;
      const level = load<usize>(top, FRAME_LEVEL);
      const threshold = load<i32>(top, FRAME_THRESHOLD);
      const low = load<usize>(top, FRAME_LOW);
      f = load<usize>(top, FRAME_FIRST);
      g = load<usize>(top, FRAME_SECOND);
      h = load<usize>(top, FRAME_THIRD);
      if (!low) {
        store<usize>(top, result, FRAME_LOW);
        f = highSide(f, level, threshold);
        g = highSide(g, level, threshold);
        h = highSide(h, level, threshold);
        break;
      }
      result = nodeOf(level, threshold, low, result);
      if (!result) return 0;
      remember(load<usize>(top, FRAME_ENTRY), f, g, h, result);
      frame = top;
    }
  }
}
