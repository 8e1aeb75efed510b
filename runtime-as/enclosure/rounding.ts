// Doubles round to the nearest, so each result is moved outward by more than its error. Values are integers, and a bound
// that is rounded back in to one is exact up to 2^50.

/** 2^-51: four times the relative error of one operation. */
export const ROUNDING_ERROR: f64 = 4.440892098500626e-16;
/** More than any error from underflow. */
const LEAST_ERROR: f64 = 1e-30;
/** Stands for no bound. No value is let near it, so nothing is ever infinite. */
export const NO_BOUND: f64 = 1e150;

export function roundedUp(result: f64): f64 {
  return result + (abs(result) * ROUNDING_ERROR + LEAST_ERROR);
}

export function roundedDown(result: f64): f64 {
  return result - (abs(result) * ROUNDING_ERROR + LEAST_ERROR);
}

// Unlike `min` and `max`, these are one instruction on every host, and give `b` where `a` is not a number.

export function lesserOf(a: f64, b: f64): f64 {
  return a < b ? a : b;
}

export function greaterOf(a: f64, b: f64): f64 {
  return a > b ? a : b;
}

export function leastMultiple(factor: f64, low: f64, high: f64): f64 {
  return roundedDown(factor * (factor < 0 ? high : low));
}

export function greatestMultiple(factor: f64, low: f64, high: f64): f64 {
  return roundedUp(factor * (factor < 0 ? low : high));
}
