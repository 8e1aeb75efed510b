import { fault } from '../arithmetic';
import { DIVISION, INDEX, OVERFLOW, ROOT } from '../status';
import { Form } from './form';
import {
  addFraction,
  encloseGreater,
  encloseMagnitude,
  encloseProduct,
  encloseQuotient,
  encloseRemainder,
  encloseRoot,
  encloseSquare,
} from './nonlinear';
import { Part } from './parts';
import { NO_BOUND, roundedDown, roundedUp } from './rounding';
import { codeAt, codeWord, enclosureRoom, enclosureShape, knownOperand, lineOfCheck } from './shape';
import { mayReach } from './solve';
import { encloseLookup, LOOKUP_CHECK, LOOKUP_INDICES, LOOKUP_SIZES } from './tables';

// Expressions, as in compiler/belief/enclosure/instructions.ts.
export const READ_REGISTER: i32 = 0;
const KNOWN = 1;
const LINEAR_SUM = 2;
const RANGE = 3;
const FRACTION = 4;
const SQUARE = 5;
const MAGNITUDE = 6;
const SQUARE_ROOT = 7;
const LOOKUP = 8;
const PRODUCT = 9;
const GREATER = 10;
const QUOTIENT = 11;

/** A known value beyond this may have been rounded on its way to a double. */
const EXACT_KNOWN: f64 = 9e15;
/** Just past 64 bits. */
const TOO_LARGE: f64 = 9.2233720368549e18;
/** A form that allows more than this says nothing, and its coefficients might go on to overflow. */
const USELESS_WIDTH: f64 = 1e30;

let part: Part = changetype<Part>(0);
let isChecking = false;
let hasValue = false;

/** Where to evaluate an expression. The forms after it are free for its operands. */
export function evaluationStack(): Form {
  return changetype<Form>(enclosureRoom + enclosureShape().stack);
}

/** Answers false if the part turns out to be empty. A fault is reported only if `checks`. */
export function encloseValue(result: Form, expression: usize, within: Part, checks: bool): bool {
  part = within;
  part.enter();
  isChecking = checks;
  hasValue = true;
  evaluate(result, expression);
  return hasValue;
}

/** Fails the step if the value may be from `low` to `high`. */
export function forbidValues(value: Form, low: f64, high: f64, within: Part, cause: i32, check: i32): void {
  if (check && value.low <= high && value.high >= low && mayReach(within, value, low, high))
    fault(cause, lineOfCheck(check));
}

function forbid(value: Form, low: f64, high: f64, cause: i32, check: i32): void {
  if (isChecking && hasValue) forbidValues(value, low, high, part, cause, check);
}

function evaluate(result: Form, expression: usize): void {
  const operation = codeWord(expression, 0);
  if (operation === READ_REGISTER) {
    result.copy(part.register(codeWord(expression, 1)));
  } else if (operation === KNOWN) {
    const value = knownOperand(codeWord(expression, 1));
    if (abs(value) < EXACT_KNOWN) result.setRange(value, value);
    else result.setRange(roundedDown(value), roundedUp(value));
  } else {
    result.setRange(0, 0);
    if (operation === LINEAR_SUM) sum(result, expression);
    else if (operation === LOOKUP) lookUp(result, expression);
    else operate(result, operation, expression);
    if (!(result.impliedHigh() - result.impliedLow() < USELESS_WIDTH)) result.setRange(result.low, result.high);
    confineTo(result, result.impliedLow(), result.impliedHigh());
    if (operation === PRODUCT || operation === SQUARE)
      checkProduct(result, codeWord(expression, operation === PRODUCT ? 3 : 2));
  }
  if (result.isPoint()) result.setRange(result.low, result.low);
}

function confineTo(value: Form, low: f64, high: f64): void {
  if (value.narrow(low, high)) return;
  hasValue = false;
  value.setRange(0, 0);
}

function checkProduct(product: Form, check: i32): void {
  if (!check) return;
  forbid(product, -NO_BOUND, -TOO_LARGE, OVERFLOW, check);
  forbid(product, TOO_LARGE, NO_BOUND, OVERFLOW, check);
  confineTo(product, -TOO_LARGE, TOO_LARGE);
}

/** LINEAR_SUM, a constant, the number of terms, and for each its coefficient and its instruction. */
function sum(result: Form, expression: usize): void {
  result.setRange(codeWord(expression, 1), codeWord(expression, 1));
  for (let term = 0; term < codeWord(expression, 2); term++) {
    evaluate(result.next(), codeAt(expression, 4 + 2 * term));
    result.add(result.next(), codeWord(expression, 3 + 2 * term));
  }
}

function lookUp(result: Form, expression: usize): void {
  const check = codeWord(expression, LOOKUP_CHECK);
  let index = result.next();
  for (let dimension = 0; dimension < codeWord(expression, LOOKUP_INDICES); dimension++) {
    const size = f64(codeWord(expression, LOOKUP_SIZES + 2 * dimension));
    evaluate(index, codeAt(expression, LOOKUP_SIZES + 2 * dimension + 1));
    forbid(index, -NO_BOUND, -1, INDEX, check);
    forbid(index, size, NO_BOUND, INDEX, check);
    confineTo(index, 0, size - 1);
    index = index.next();
  }
  if (hasValue) encloseLookup(result, expression, result.next());
}

/** The operation, its one or two operands, and then a check or a divisor. */
function operate(result: Form, operation: i32, expression: usize): void {
  const a = result.next();
  const b = a.next();
  evaluate(a, codeAt(expression, 1));
  if (operation === SQUARE) encloseSquare(result, a);
  else if (operation === MAGNITUDE) encloseMagnitude(result, a);
  else if (operation === FRACTION) addFraction(result, a, codeWord(expression, 2));
  else if (operation === SQUARE_ROOT) {
    forbid(a, -NO_BOUND, -1, ROOT, codeWord(expression, 2));
    encloseRoot(result, a);
  } else {
    evaluate(b, codeAt(expression, 2));
    if (operation >= QUOTIENT) forbid(b, 0, 0, DIVISION, codeWord(expression, 3));
    if (operation === RANGE) result.setRange(a.low, b.high);
    else if (operation === PRODUCT) encloseProduct(result, a, b);
    else if (operation === GREATER) encloseGreater(result, a, b);
    else if (operation === QUOTIENT) encloseQuotient(result, a, b);
    else encloseRemainder(result, a, b);
  }
}
