import { encloseValue, evaluationStack, READ_REGISTER } from './evaluate';
import { Form } from './form';
import { Part, PartSet } from './parts';
import { greaterOf, lesserOf, NO_BOUND, ROUNDING_ERROR } from './rounding';
import { codeAt, codeWord } from './shape';

// The words of a test, which says whether a value is within two known bounds. Each may be absent.
export const TEST_NEGATED: i32 = 1;
/** A block that sets the temporaries which it reads. */
export const TEST_PRELUDE: i32 = 2;
const SUBJECT = 3;
const LOWER = 4;
const UPPER = 5;
const SLOT = 6;
/** How many registers to narrow by trial, and then those. Negative for a sum of registers, which can be solved for each. */
const SHAVED = 7;

/** For each end of each register. As in compiler/belief/enclosure/instructions.ts. */
const MAX_SHAVES = 16;

/** Sends each piece of the part to its set, and frees the part. */
export function testPart(condition: usize, part: Part, inside: PartSet | null, outside: PartSet | null): void {
  const value = evaluationStack();
  const lower = value.next();
  const upper = lower.next();
  let isLive = encloseValue(value, codeAt(condition, SUBJECT), part, true);
  if (codeWord(condition, LOWER)) isLive = encloseValue(lower, codeAt(condition, LOWER), part, true) && isLive;
  else lower.setRange(-NO_BOUND, -NO_BOUND);
  if (codeWord(condition, UPPER)) isLive = encloseValue(upper, codeAt(condition, UPPER), part, true) && isLive;
  else upper.setRange(NO_BOUND, NO_BOUND);
  const first = greaterOf(value.low, lower.low);
  const last = lesserOf(value.high, upper.high);
  const below = lesserOf(value.high, lower.high - 1);
  const above = greaterOf(value.low, upper.low + 1);
  const isBelow = isLive && outside !== null && value.low <= below;
  const isAbove = isLive && outside !== null && above <= value.high;
  const isInside = isLive && inside !== null && first <= last;
  if (isBelow) confine(condition, isAbove || isInside ? part.clone() : part, value.low, below, outside as PartSet);
  if (isAbove) confine(condition, isInside ? part.clone() : part, above, value.high, outside as PartSet);
  if (isInside) confine(condition, part, first, last, inside as PartSet);
  if (!isBelow && !isAbove && !isInside) part.free();
}

/** Adds to the set what is left of the part once the condition's subject, which is on the stack, is from `low` to `high`. */
function confine(condition: usize, part: Part, low: f64, high: f64, into: PartSet): void {
  const value = evaluationStack();
  const subject = codeAt(condition, SUBJECT);
  const cuts = low > value.low || high < value.high;
  const shaved = codeWord(condition, SHAVED);
  let constraint = value;
  let isLive = !cuts || shaved >= 0 || solveForTerms(subject, part, low, high);
  if (cuts && shaved > 0) {
    for (let at = 1; isLive && at <= shaved; at++) {
      const register = part.register(codeWord(condition, SHAVED + at));
      isLive = shave(subject, part, register, 1, low, high) && shave(subject, part, register, -1, low, high);
    }
    // Over narrower bounds a line fits better.
    constraint = value.next();
    isLive = isLive && encloseValue(constraint, subject, part, false);
  }
  if (isLive && constrainSlot(part, codeWord(condition, SLOT), constraint, low, high)) into.add(part);
  else part.free();
}

/** Records in a slot, unless that is negative, that the value is from `low` to `high`. Answers false if it cannot be. */
export function constrainSlot(part: Part, slot: i32, value: Form, low: f64, high: f64): bool {
  if (slot < 0) return low <= value.high && value.low <= high;
  if (value.count > 0 && (low > value.low || high < value.high)) part.constrained = slot;
  part.slot(slot).copy(value);
  return part.slot(slot).narrow(low, high);
}

/** Narrows each register in a sum by what the others leave for it. */
function solveForTerms(sum: usize, part: Part, low: f64, high: f64): bool {
  if (codeWord(sum, 0) === READ_REGISTER) return part.register(codeWord(sum, 1)).narrow(low, high);
  const count = codeWord(sum, 2);
  let least = f64(codeWord(sum, 1));
  let most = least;
  let size = abs(least) + abs(low) + abs(high);
  for (let term = 0; term < count; term++) {
    const factor = f64(codeWord(sum, 3 + 2 * term));
    const register = part.register(codeWord(codeAt(sum, 4 + 2 * term), 1));
    least += factor * (factor < 0 ? register.high : register.low);
    most += factor * (factor < 0 ? register.low : register.high);
    size += abs(factor) * register.magnitude();
  }
  const error = size * ROUNDING_ERROR * (count + 4);
  for (let term = 0; term < count; term++) {
    const factor = f64(codeWord(sum, 3 + 2 * term));
    const register = part.register(codeWord(codeAt(sum, 4 + 2 * term), 1));
    const rise = (factor > 0 ? high - least + error : most - low + error) / abs(factor);
    const fall = (factor > 0 ? most - low + error : high - least + error) / abs(factor);
    if (!register.narrow(register.high - fall, register.low + rise)) return false;
  }
  return true;
}

/** Cuts off, from the low end of a register (`end` is 1) or the high, values for which the subject is out of its bounds. */
function shave(subject: usize, part: Part, register: Form, end: f64, low: f64, high: f64): bool {
  const trial = evaluationStack().next();
  let length = ceil(0.5 * (register.high - register.low));
  for (let tries = 0; tries < MAX_SHAVES && length > 0 && register.magnitude() * ROUNDING_ERROR < 1; tries++) {
    const first = register.low;
    const last = register.high;
    const edge = end > 0 ? lesserOf(last, first + length - 1) : greaterOf(first, last - length + 1);
    register.narrow(end > 0 ? first : edge, end > 0 ? edge : last);
    const mayFit = encloseValue(trial, subject, part, false) && trial.low <= high && trial.high >= low;
    register.low = first;
    register.high = last;
    if (mayFit) length = length > 1 ? ceil(0.5 * length) : 0;
    else if (!register.narrow(end > 0 ? edge + 1 : first, end > 0 ? last : edge - 1)) return false;
  }
  return true;
}
