// bench/programs/wide/hopper.blimp written by hand in AssemblyScript. It uses what no compiler may assume: that the belief
// is a convex polygon with no holes. The least height is the greatest of a few lines in speed, and so is minus the greatest.
const R = 100;
const MOST_LINES = 64;
/** A side is a count, then (slope, offset) pairs by rising slope. */
const SIDE = 8 + 8 * MOST_LINES;
const floor = memory.data(SIDE, 8);
const ceiling = memory.data(SIDE, 8);
const spare = memory.data(SIDE, 8);
let slowest = 0;
let fastest = 0;
let thrust = 0;

/** @inline */
function slopeAt(side: usize, line: i32): i32 {
  return load<i32>(side + (line << 3), 8);
}

/** @inline */
function heightAt(side: usize, line: i32, speed: i32): i32 {
  return slopeAt(side, line) * speed + load<i32>(side + (line << 3), 12);
}

function bound(side: usize, speed: i32): i32 {
  let most = i32.MIN_VALUE;
  for (let line = 0, count = load<i32>(side); line < count; line++) most = max(most, heightAt(side, line, speed));
  return most;
}

/** @inline */
function floorDivide(a: i32, b: i32): i32 {
  return i32(Math.floor(f64(a) / f64(b)));
}

/** The last speed at which a line is no lower than the next. */
function corner(side: usize, line: i32): i32 {
  const gap = heightAt(side, line, 0) - heightAt(side, line + 1, 0);
  return floorDivide(gap, slopeAt(side, line + 1) - slopeAt(side, line));
}

/** The least of the side's bound plus `tilt` times the speed. */
function least(side: usize, tilt: i32): i32 {
  const count = load<i32>(side);
  let rising = 0;
  while (rising < count && slopeAt(side, rising) + tilt < 0) rising++;
  const turn = rising === 0 ? slowest : rising === count ? fastest : corner(side, rising - 1);
  const at = max(slowest, min(turn, fastest));
  const next = min(at + 1, fastest);
  return min(bound(side, at) + tilt * at, bound(side, next) + tilt * next);
}

/** Appends a line, and drops those that it leaves no use for. */
function push(side: usize, slope: i32, offset: i32): void {
  let count = load<i32>(side);
  if (count > 0 && slopeAt(side, count - 1) === slope) offset = max(offset, heightAt(side, --count, 0));
  for (; count > 1; count--) {
    const before = heightAt(side, count - 2, 0);
    const middle = i64(before - heightAt(side, count - 1, 0)) * (slope - slopeAt(side, count - 2));
    if (middle < i64(before - offset) * (slopeAt(side, count - 1) - slopeAt(side, count - 2))) break;
  }
  store<i32>(side + (count << 3), slope, 8);
  store<i32>(side + (count << 3), offset, 12);
  store<i32>(side, count + 1);
}

/** A gust, a step of motion and a reading, for one side. `sign` is -1 for the ceiling. */
function move(side: usize, sign: i32, flat: i32, reading: i32): void {
  const count = load<i32>(side);
  memory.copy(spare, side, 8 + (count << 3));
  store<i32>(side, 0);
  let line = 0;
  // The flat stretch that the gust opens ends up with slope `sign`, and the reading's line has slope 0.
  for (let added = min(sign, 0); added <= max(sign, 0) + 1; added++) {
    for (; line < count && (added > max(sign, 0) || slopeAt(spare, line) + sign < added); line++) {
      const slope = slopeAt(spare, line);
      const isUsed = line + 1 === count || corner(spare, line) >= slowest - thrust;
      if (isUsed && (line === 0 || corner(spare, line - 1) < fastest - thrust))
        push(side, slope + sign, heightAt(spare, line, -thrust) - abs(slope) * 2 * R);
    }
    if (added <= max(sign, 0)) push(side, added, added === 0 ? reading : flat);
  }
}

export function reset(): void {
  store<i32>(floor, 0);
  store<i32>(ceiling, 0);
  push(floor, 0, 4950 * R);
  push(ceiling, 0, -5050 * R);
  slowest = -10 * R;
  fastest = 10 * R;
  thrust = 0;
}

/** Gives the thrust. */
export function step(lidar: i32): i32 {
  const lowest = least(floor, 0);
  const highest = least(ceiling, 0);
  slowest += thrust - 2 * R;
  fastest += thrust + 2 * R;
  move(floor, 1, lowest, lidar - 30 * R);
  move(ceiling, -1, highest, -lidar - 30 * R);
  for (let low = 0; low < load<i32>(floor); low++) {
    for (let high = 0; high < load<i32>(ceiling); high++) {
      const slope = slopeAt(floor, low) + slopeAt(ceiling, high);
      const room = -heightAt(floor, low, 0) - heightAt(ceiling, high, 0);
      if (slope > 0 && slope * fastest > room) fastest = floorDivide(room, slope);
      if (slope < 0 && slope * slowest > room) slowest = -floorDivide(room, -slope);
    }
  }
  thrust = least(floor, 8) < 4800 * R ? 4 * R : -least(ceiling, -8) > 5200 * R ? -4 * R : 0;
  return thrust;
}
