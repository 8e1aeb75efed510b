import { gather } from '../watch';

// The words of a watch, as compiler/belief/rows/kernels/code.ts writes them. The last four describe a field of the key.
const EXTENT: usize = 0;
const ROW_BYTES: usize = 4;
const OFFSET: usize = 8;
const SHIFT: usize = 12;
const MASK: usize = 16;
const BIAS: usize = 20;

function startOf(watch: usize): usize {
  return load<usize>(load<usize>(watch, EXTENT));
}

function endOf(watch: usize): usize {
  return load<usize>(load<usize>(watch, EXTENT), 4);
}

function fieldOf(watch: usize, row: usize): i32 {
  return i32((load<u32>(row + load<usize>(watch, OFFSET)) >>> load<u32>(watch, SHIFT)) & load<u32>(watch, MASK));
}

export function gatherField(watch: usize): void {
  for (let row = startOf(watch); row < endOf(watch); row += load<usize>(watch, ROW_BYTES)) {
    const value = fieldOf(watch, row) + load<i32>(watch, BIAS);
    gather(value, value);
  }
}

export function gatherRuns(watch: usize): void {
  for (let row = startOf(watch); row < endOf(watch); row += load<usize>(watch, ROW_BYTES))
    gather(load<i32>(row), load<i32>(row, 4));
}

export function gatherBitset(watch: usize): void {
  for (let row = startOf(watch); row < endOf(watch); row += load<usize>(watch, ROW_BYTES)) {
    const base = (fieldOf(watch, row) << 6) + load<i32>(watch, BIAS);
    for (let bits = load<u64>(row); bits; ) {
      const filled = bits | (bits - 1);
      gather(base + i32(ctz(bits)), base + i32(ctz(~filled)) - 1);
      bits = filled & (filled + 1);
    }
  }
}
