import { mayTakeTurn } from './cache';
import { firstFrame, framesEnd } from './frames';
import {
  highOf,
  isNarrow,
  isTerminal,
  LEVEL_GREATEST,
  LEVEL_LEAST,
  LEVEL_POSSIBLE,
  lowOf,
  ONE,
  thresholdOf,
  ZERO,
} from './layout';
import { nodeOf, terminalOf } from './nodes';
import { PROJECT, walk } from './walk';

// Diagrams of one level. Each is right only for the values that the belief allows it, so what is certain folds away.

/** Where a narrow level has one of the values that the bits stand for. */
export function levelIn(level: usize, bits: u32): usize {
  const least = load<i32>(level, LEVEL_LEAST);
  let left = load<u32>(level, LEVEL_POSSIBLE);
  let chain: usize = 0;
  while (left) {
    const bit = 31 - clz(left);
    const holds = (bits >> bit) & 1 ? ONE : ZERO;
    chain = chain ? nodeOf(level, least + bit, holds, chain) : holds;
    if (!chain) return 0;
    left ^= u32(1) << bit;
  }
  return chain;
}

export function levelValue(level: usize, belief: usize): usize {
  const least = load<i32>(level, LEVEL_LEAST);
  let chain: usize = 0;
  if (isNarrow(level)) {
    for (let bit = load<i32>(level, LEVEL_GREATEST) - least; bit >= 0; bit--) {
      if (!((load<u32>(level, LEVEL_POSSIBLE) >> bit) & 1)) continue;
      chain = withValue(chain, level, least + bit);
      if (!chain) return 0;
    }
    return chain;
  }
  // A chain is built from its greatest value down, so the runs wait on the stack.
  let node = walk(PROJECT, belief, ONE, level, level);
  let runs = firstFrame;
  for (let first = least; node; node = highOf(node)) {
    const isLast = isTerminal(node);
    const last = isLast ? load<i32>(level, LEVEL_GREATEST) : thresholdOf(node);
    if ((isLast ? node : lowOf(node)) === ONE) {
      if (runs === framesEnd) return 0;
      store<i32>(runs, first);
      store<i32>(runs, last, 4);
      runs += 8;
    }
    if (isLast) break;
    first = last + 1;
  }
  for (; runs > firstFrame; runs -= 8) {
    for (let value = i64(load<i32>(runs - 4)); value >= load<i32>(runs - 8); value--) {
      chain = mayTakeTurn() ? withValue(chain, level, i32(value)) : 0;
      if (!chain) return 0;
    }
  }
  return chain;
}

function withValue(chain: usize, level: usize, value: i32): usize {
  const terminal = terminalOf(value);
  return chain && terminal ? nodeOf(level, value, terminal, chain) : terminal;
}
