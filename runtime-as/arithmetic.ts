import { ARITHMETIC, DIVISION, fail, INDEX, OVERFLOW, ROOT } from './status';

// For operations that range analysis cannot clear. After a fault they give 0, which the analysis allows for.

export function fault(cause: i32, line: i32): i32 {
  fail(ARITHMETIC, cause, line);
  return 0;
}

function checkedNegate(a: i64, line: i32): i64 {
  return a === i64.MIN_VALUE ? fault(OVERFLOW, line) : -a;
}

export function checkedMultiply(a: i64, b: i64, line: i32): i64 {
  const product = a * b;
  if (a === i64(i32(a)) && b === i64(i32(b))) return product;
  if (a === -1) return checkedNegate(b, line);
  return a !== 0 && product / a !== b ? fault(OVERFLOW, line) : product;
}

export function checkedDivide(a: i64, b: i64, line: i32): i64 {
  if (b === -1) return checkedNegate(a, line);
  return b === 0 ? fault(DIVISION, line) : a / b;
}

export function checkedRemainder(a: i64, b: i64, line: i32): i64 {
  return b === 0 ? fault(DIVISION, line) : a % b;
}

export function checkedRoot(a: i64, line: i32): i64 {
  return a < 0 ? fault(ROOT, line) : squareRoot(a);
}

/** Rounded down. A double has too few digits, so its root may be one too large. */
export function squareRoot(a: i64): i64 {
  const root = u64(u32(sqrt<f64>(f64(a))));
  return root - u64(root * root > u64(a));
}

export function checkedIndex(index: i64, size: i32, line: i32): i32 {
  return u64(index) >= u64(size) ? fault(INDEX, line) : i32(index);
}

export function checkedIndex32(index: i32, size: i32, line: i32): i32 {
  return u32(index) >= u32(size) ? fault(INDEX, line) : index;
}

/** `divisor` is positive. */
export function floorDivide(dividend: i64, divisor: i64): i64 {
  return dividend / divisor - i64(dividend % divisor < 0);
}

export function floorDivide32(dividend: i32, divisor: i32): i32 {
  return dividend / divisor - i32(dividend % divisor < 0);
}

/** The nearest 32-bit value. */
export function saturate(value: i64): i32 {
  return i32(max<i64>(min<i64>(value, i32.MAX_VALUE), i32.MIN_VALUE));
}
