import { floorDivide, squareRoot } from '../arithmetic';
import { LEVEL_GREATEST, LEVEL_LEAST, ONE, ZERO } from './layout';
import { nodeOf } from './nodes';

// The codes of compiler/belief/diagram/codes.ts.
export const PLUS: usize = 0;
const TIMES: usize = 1;
const QUOTIENT: usize = 2;
const REMAINDER: usize = 3;
const FLOOR_QUOTIENT: usize = 4;
const SQUARE_ROOT: usize = 5;
const LESSER: usize = 6;
const GREATER: usize = 7;
const AT_MOST: usize = 8;
const AT_LEAST: usize = 9;
const EQUAL: usize = 10;
const ENTRY_8: usize = 11;
const ENTRY_16: usize = 12;

/**
 * An operand may hold anything where the belief has no environment, so no operator faults, and sums and products wrap.
 * Faults within the belief are tested for beforehand. An index is within its table, which lies at `b`.
 */
export function operate(operator: usize, a: i64, b: i64): i64 {
  switch (u32(operator)) {
    case PLUS:
      return a + b;
    case TIMES:
      return a * b;
    case QUOTIENT:
      return b === 0 ? 0 : b === -1 ? -a : a / b;
    case REMAINDER:
      return b === 0 || b === -1 ? 0 : a % b;
    case FLOOR_QUOTIENT:
      return floorDivide(a, b);
    case SQUARE_ROOT:
      return a < 0 ? 0 : squareRoot(a);
    case LESSER:
      return min(a, b);
    case GREATER:
      return max(a, b);
    case AT_MOST:
      return i64(a <= b);
    case AT_LEAST:
      return i64(a >= b);
    case EQUAL:
      return i64(a === b);
    case ENTRY_8:
      return i64(load<i8>(usize(b + a)));
    case ENTRY_16:
      return i64(load<i16>(usize(b + 2 * a)));
    default:
      return i64(load<i32>(usize(b + 4 * a)));
  }
}

/** Where the level's value is `AT_MOST`, `AT_LEAST` or `EQUAL` to this one. */
export function compareLevel(level: usize, relation: usize, value: i64): usize {
  const least = i64(load<i32>(level, LEVEL_LEAST));
  const greatest = i64(load<i32>(level, LEVEL_GREATEST));
  const first = relation === AT_MOST ? least : max(value, least);
  const last = relation === AT_LEAST ? greatest : min(value, greatest);
  if (first > last) return ZERO;
  const upToLast = last === greatest ? ONE : nodeOf(level, i32(last), ONE, ZERO);
  return first === least || !upToLast ? upToLast : nodeOf(level, i32(first - 1), ZERO, upToLast);
}
