import { MAX_RUNS, RUNS } from './addresses';
import { copyWords } from './banks';

// A watched variable at one rest is described by seven words: see compiler/emit/watches.ts.
const KNOWN = 0;
const IN_KEY = 1;
const RUN_LANE = 2;

let count: i32 = 0;
/** Only values from `floor` to `ceiling` are gathered. The ceiling comes down whenever the runs overflow. */
let floor: i32 = 0;
let ceiling: i32 = 0;

/** Writes the first maximal runs of the variable's values from `from` up, and gives their number. */
export function readWatch(watch: usize, from: i32): i32 {
  count = 0;
  floor = from;
  while (true) {
    ceiling = i32.MAX_VALUE;
    gatherAll(watch);
    if (ceiling === i32.MAX_VALUE) return count;
    // The last run may go on past the ceiling.
    if (count > 1) return count - 1;
    floor = ceiling + 1;
  }
}

function gatherAll(watch: usize): void {
  const kind = load<i32>(watch);
  const address = load<usize>(watch, 4);
  if (kind === KNOWN) {
    gather(load<i32>(address), load<i32>(address));
    return;
  }
  const bias = load<i32>(watch, 24);
  for (let row = load<usize>(address), end = load<usize>(address, 4); row < end; row += load<usize>(watch, 8)) {
    const field = i32((load<u32>(row + load<usize>(watch, 12)) >>> load<u32>(watch, 16)) & load<u32>(watch, 20));
    if (kind === IN_KEY) gather(field + bias, field + bias);
    else if (kind === RUN_LANE) gather(load<i32>(row), load<i32>(row, 4));
    else gatherBits(load<u64>(row), (field << 6) + bias);
  }
}

function gatherBits(word: u64, base: i32): void {
  for (let bits = word; bits; ) {
    const filled = bits | (bits - 1);
    gather(base + i32(ctz(bits)), base + i32(ctz(~filled)) - 1);
    bits = filled & (filled + 1);
  }
}

function runAt(index: i32): usize {
  return RUNS + (index << 3);
}

function gather(first: i32, last: i32): void {
  let low = max(first, floor);
  let high = min(last, ceiling);
  if (low > high) return;
  let start = 0;
  for (let above = count; start < above; ) {
    const middle = (start + above) >> 1;
    if (i64(load<i32>(runAt(middle), 4)) + 1 < low) start = middle + 1;
    else above = middle;
  }
  let end = start;
  for (; end < count && load<i32>(runAt(end)) <= i64(high) + 1; end++) {
    low = min(low, load<i32>(runAt(end)));
    high = max(high, load<i32>(runAt(end), 4));
  }
  if (end === start) for (let at = count; at > start; at--) copyWords(runAt(at), runAt(at - 1), 8);
  else if (end > start + 1) copyWords(runAt(start + 1), runAt(end), (count - end) << 3);
  count += 1 - (end - start);
  store<i32>(runAt(start), low);
  store<i32>(runAt(start), high, 4);
  if (count === MAX_RUNS) ceiling = load<i32>(runAt(--count)) - 1;
}
