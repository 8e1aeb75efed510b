import { fail, LIMIT, MEMORY } from './status';

// One update at a time writes rows, one after another, into a spare bank of its factor.

export let rowsStart: usize = 0;
export let rowsEnd: usize = 0;
let bankEnd: usize = 0;
let updateLine: i32 = 0;

/** Makes a factor one row of zeros. */
export function firstRow(extent: usize, row: usize, rowBytes: usize): void {
  for (let at: usize = 0; at < rowBytes; at += 4) store<u32>(row + at, 0);
  store<usize>(extent, row);
  store<usize>(extent, row + rowBytes, 4);
}

export function beginRows(bank: usize, bankBytes: usize, line: i32): void {
  rowsStart = bank;
  rowsEnd = bank;
  bankEnd = bank + bankBytes;
  updateLine = line;
}

export function failUpdate(cause: i32): void {
  fail(LIMIT, cause, updateLine);
}

export function bankIsFull(): bool {
  return rowsEnd === bankEnd;
}

/** Gives 0 when the bank is full. */
export function newRow(rowBytes: usize): usize {
  const row = rowsEnd;
  if (row === bankEnd) {
    failUpdate(MEMORY);
    return 0;
  }
  rowsEnd = row + rowBytes;
  return row;
}

export function dropLastRow(rowBytes: usize): void {
  rowsEnd -= rowBytes;
}

export function copyWords(to: usize, from: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 4) store<u32>(to + at, load<u32>(from + at));
}

export function sameWords(a: usize, b: usize, bytes: usize): bool {
  for (let at: usize = 0; at < bytes; at += 4) if (load<u32>(a + at) !== load<u32>(b + at)) return false;
  return true;
}

export function otherOfTwoBanks(current: usize, firstBank: usize, bankBytes: usize): usize {
  return 2 * firstBank + bankBytes - current;
}

/** The bank that holds neither the rows being read nor those of the last rest. */
export function spareOfThreeBanks(current: usize, resting: usize, firstBank: usize, bankBytes: usize): usize {
  const next = current === firstBank ? firstBank + bankBytes : firstBank;
  return current === resting ? next : 3 * (firstBank + bankBytes) - current - resting;
}
