import { fail, LIMIT, MEMORY } from './status';

export function writeNote(notes: usize, capacity: i32, site: i32, value: i64, line: i32): void {
  const count = load<i32>(notes);
  if (count === capacity) {
    fail(LIMIT, MEMORY, line);
    return;
  }
  const entry = notes + 16 * (count + 1);
  store<i32>(entry, site);
  store<i32>(entry, i32(value), 8);
  store<i32>(entry, i32(value >> 32), 12);
  store<i32>(notes, count + 1);
}
