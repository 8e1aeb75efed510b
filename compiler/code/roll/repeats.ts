/** `period` items from `start`, and then more like them, to make `count` turns in all. */
export interface Repeat {
  readonly start: number;
  readonly period: number;
  readonly count: number;
}

const MAX_PERIOD = 64;

/** The repeats that are `wanted`, in order and without overlap. Of those that start together, the longest wins. */
export function findRepeats(
  length: number,
  alike: (a: number, b: number) => boolean,
  wanted: (repeat: Repeat) => boolean,
): Repeat[] {
  const found: Repeat[] = [];
  for (let start = 0; start < length; ) {
    let best: Repeat | undefined;
    for (let period = 1; period <= MAX_PERIOD && start + 2 * period <= length; period++) {
      let end = start + period;
      while (end < length && alike(end - period, end)) end++;
      const repeat = { start, period, count: Math.floor((end - start) / period) };
      if (repeat.count > 1 && lengthOf(repeat) > lengthOf(best) && wanted(repeat)) best = repeat;
    }
    if (best) found.push(best);
    start += lengthOf(best) || 1;
  }
  return found;
}

export const lengthOf = (repeat: Repeat | undefined): number => (repeat ? repeat.period * repeat.count : 0);
