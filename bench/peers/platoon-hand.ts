// bench/programs/wide/platoon.blimp written by hand in AssemblyScript: one closed matrix of 32-bit bounds, with SIMD.
// Entry (a, b) is the most that variable a exceeds variable b by. Variable 0 is zero, and car i is variable i + 1.
const R = 100;
const CARS = 8;
const ROW = 48;
const matrix = memory.data((CARS + 1) * ROW, 16);
/** How far each variable may move up, and then how far down. */
const moves = memory.data(2 * ROW, 16);
/** One bit for each car. */
let going = 0;

/** @inline */
function entry(a: i32, b: i32): i32 {
  return load<i32>(matrix + a * ROW + (b << 2));
}

/** @inline */
function tighten(at: usize, via: v128, offset: v128): void {
  v128.store(at, i32x4.min_s(v128.load(at), i32x4.add(via, offset)));
}

function constrain(a: i32, b: i32, bound: i32): void {
  if (bound >= entry(a, b)) return;
  const first = v128.load(matrix + b * ROW);
  const second = v128.load(matrix + b * ROW, 16);
  const third = v128.load(matrix + b * ROW, 32);
  for (let row = matrix; row <= matrix + CARS * ROW; row += ROW) {
    const offset = i32x4.splat(load<i32>(row + (a << 2)) + bound);
    tighten(row, first, offset);
    tighten(row + 16, second, offset);
    tighten(row + 32, third, offset);
  }
}

/** Adds to each variable anything in its range of moves. */
function spread(): void {
  for (let a = 0; a <= CARS; a++) {
    const up = i32x4.splat(load<i32>(moves + (a << 2)));
    for (let at = 0; at < ROW; at += 16) {
      const place = matrix + a * ROW + at;
      v128.store(place, i32x4.add(v128.load(place), i32x4.add(up, v128.load(moves + at, ROW))));
    }
    store<i32>(matrix + a * (ROW + 4), 0);
  }
}

/** @inline */
function moveBy(car: i32, middle: i32, error: i32): void {
  store<i32>(moves + (car << 2), middle + error, 4);
  store<i32>(moves + (car << 2), error - middle, ROW + 4);
}

/** @inline */
function measure(car: i32, gap: i32): void {
  constrain(car, car + 1, gap + R);
  constrain(car + 1, car, R - gap);
}

export function reset(): void {
  memory.fill(matrix, 0, (CARS + 1) * ROW);
  for (let car = 0; car < CARS; car++) moveBy(car, -20 * car * R, 2 * R);
  spread();
  going = 0xff;
}

/** Gives the platoon's greatest length. */
export function step(lead: i32, a: i32, b: i32, c: i32, d: i32, e: i32, f: i32, g: i32): i32 {
  for (let car = 0; car < CARS; car++) moveBy(car, 3 * R * ((going >> car) & 1), R);
  spread();
  constrain(1, 0, lead + 3 * R);
  constrain(0, 1, 3 * R - lead);
  measure(1, a);
  measure(2, b);
  measure(3, c);
  measure(4, d);
  measure(5, e);
  measure(6, f);
  measure(7, g);
  going = 1;
  for (let car = 1; car < CARS; car++) going |= i32(-entry(car + 1, car) > 15 * R) << car;
  return entry(1, CARS);
}
