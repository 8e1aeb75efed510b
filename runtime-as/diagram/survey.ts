import { gather } from '../watch';
import { keepNode } from './collect';
import {
  allBits,
  bitsUpTo,
  FACTOR_LEVELS,
  FACTOR_LEVELS_END,
  FACTOR_NODES,
  FACTOR_ROOT,
  FACTOR_SIZE,
  highOf,
  isNarrow,
  LEVEL_BYTES,
  LEVEL_FATE,
  LEVEL_GREATEST,
  LEVEL_LEAST,
  LEVEL_POSSIBLE,
  LEVEL_REACH,
  levelOf,
  lowOf,
  MARKED,
  NODE_BYTES,
  NODE_LEVEL,
  thresholdOf,
  ZERO,
} from './layout';

// One sweep of the belief finds the possible values of all its narrow levels.

/** Also gathers the values of the `watched` level, if there is one. */
function survey(factor: usize, watched: usize): void {
  const levelsEnd = load<usize>(factor, FACTOR_LEVELS_END);
  for (let level = factor + FACTOR_LEVELS; level < levelsEnd; level += LEVEL_BYTES) {
    store<u32>(level, 0, LEVEL_POSSIBLE);
    store<usize>(level, 0, LEVEL_REACH);
    store<u32>(level, 0, LEVEL_FATE);
  }
  const root = load<usize>(factor, FACTOR_ROOT);
  const floor = load<usize>(factor, FACTOR_NODES);
  let reached = levelOf(root);
  let size = 1;
  keepNode(root, floor);
  // Only the head of a chain is marked, since the values that take an edge depend on the thresholds before it.
  for (let head = root; head >= floor; head -= NODE_BYTES) {
    if (!(levelOf(head) & MARKED)) continue;
    const level = levelOf(head) - MARKED;
    store<usize>(head, level, NODE_LEVEL);
    let possible = load<u32>(level, LEVEL_POSSIBLE);
    let reach = load<usize>(level, LEVEL_REACH);
    let first = load<i32>(level, LEVEL_LEAST);
    let passed: u32 = 0;
    for (let node = head; ; node = highOf(node)) {
      const isLast = (levelOf(node) & ~MARKED) !== level;
      const child = isLast ? node : lowOf(node);
      const last = isLast ? load<i32>(level, LEVEL_GREATEST) : thresholdOf(node);
      const bits = bitsUpTo(level, last);
      if (child !== ZERO) {
        possible |= bits & ~passed;
        reach = max(reach, levelOf(child) & ~MARKED);
        keepNode(child, floor);
        if (level === watched) gather(first, last);
      }
      if (isLast) break;
      first = last + 1;
      passed = bits;
      size++;
    }
    store<u32>(level, possible, LEVEL_POSSIBLE);
    store<usize>(level, reach, LEVEL_REACH);
  }
  for (let level = factor + FACTOR_LEVELS; level < levelsEnd; level += LEVEL_BYTES) {
    if (reached > level) store<u32>(level, allBits(level), LEVEL_POSSIBLE);
    if (reached > level && level === watched) gather(load<i32>(level, LEVEL_LEAST), load<i32>(level, LEVEL_GREATEST));
    reached = max(reached, load<usize>(level, LEVEL_REACH));
  }
  store<i32>(factor, size, FACTOR_SIZE);
}

export function diagramSize(factor: usize): u32 {
  if (!load<u32>(factor, FACTOR_SIZE)) survey(factor, 0);
  return load<u32>(factor, FACTOR_SIZE);
}

/** Whether a narrow level can have any of the values that these bits stand for. */
export function levelAllows(factor: usize, level: usize, bits: u32): bool {
  diagramSize(factor);
  return (load<u32>(level, LEVEL_POSSIBLE) & bits) !== 0;
}

/** The words of the watch are the factor and the level. */
export function gatherLevel(watch: usize): void {
  const factor = load<usize>(watch);
  const level = load<usize>(watch, 4);
  if (!isNarrow(level)) {
    survey(factor, level);
    return;
  }
  diagramSize(factor);
  for (let bits = load<u32>(level, LEVEL_POSSIBLE); bits; bits &= bits - 1) {
    const value = load<i32>(level, LEVEL_LEAST) + i32(ctz(bits));
    gather(value, value);
  }
}
