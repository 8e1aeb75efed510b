import { FACTOR_NODES, FACTOR_STACK, highOf, levelOf, lowOf, thresholdOf } from './layout';

// Operations recurse on a stack in memory, since the host's may be too shallow for thousands of levels.

export const FRAME_FIRST: usize = 0;
export const FRAME_SECOND: usize = 4;
export const FRAME_THIRD: usize = 8;
export const FRAME_ENTRY: usize = 12;
export const FRAME_LEVEL: usize = 16;
export const FRAME_THRESHOLD: usize = 20;
/** The result for the low side, or 0 while that is being worked out. */
export const FRAME_LOW: usize = 24;
export const FRAME_BYTES: usize = 32;

export let firstFrame: usize = 0;
export let framesEnd: usize = 0;

export function openFrames(factor: usize): void {
  firstFrame = load<usize>(factor, FACTOR_STACK);
  framesEnd = load<usize>(factor, FACTOR_NODES);
}

export function fillFrame(frame: usize, first: usize, second: usize, entry: usize, level: usize, threshold: i32): void {
  store<usize>(frame, first, FRAME_FIRST);
  store<usize>(frame, second, FRAME_SECOND);
  store<usize>(frame, entry, FRAME_ENTRY);
  store<usize>(frame, level, FRAME_LEVEL);
  store<i32>(frame, threshold, FRAME_THRESHOLD);
  store<usize>(frame, 0, FRAME_LOW);
}

/** Operands are split at the least threshold that any of them has on the topmost level. */
export function thresholdAt(node: usize, level: usize): i32 {
  return select<i32>(thresholdOf(node), i32.MAX_VALUE, levelOf(node) === level);
}

export function lowSide(node: usize, level: usize): usize {
  return select<usize>(lowOf(node), node, levelOf(node) === level);
}

export function highSide(node: usize, level: usize, threshold: i32): usize {
  return select<usize>(highOf(node), node, (levelOf(node) ^ level) + usize(thresholdOf(node) !== threshold) === 0);
}
