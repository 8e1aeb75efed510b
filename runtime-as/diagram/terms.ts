import { firstFrame } from './frames';
import { ONE, ZERO } from './layout';
import { levelIn, levelValue } from './leaves';
import { connect, ifThenElse } from './logic';
import { terminalOf } from './nodes';
import { ARITHMETIC_WALK, CAPPED_SUM, COMPARE, walk } from './walk';

// A script's terms, as compiler/belief/diagram/codes.ts lists them. Each is a code and three words, and stands for a
// diagram. Its operands come first among those words: each is four times the number of an earlier term.

/** Added to an operand, or to the diagram of a condition, for its opposite. So negation costs nothing. */
export const NEGATED: usize = 1;
export const TERM_BYTES: usize = 16;

// The low two bits of a code count the operands.
const CONSTANT_TERM: u32 = 0;
const INPUT_TERM: u32 = 4;
const VALUE_TERM: u32 = 8;
const MEMBER_TERM: u32 = 12;
const COMPARE_TERM: u32 = 1;
const BOTH_TERM: u32 = 2;
const SELECT_CONDITION_TERM: u32 = 3;
const SELECT_TERM: u32 = 7;
const CAPPED_SUM_TERM: u32 = 11;

let values: usize = 0;

export function openTerms(address: usize): void {
  values = address;
}

/** The address of the term's diagram, which is 0 until it has been worked out. */
export function valueAddress(operand: usize): usize {
  return values + (operand & ~NEGATED);
}

export function opposite(value: usize): usize {
  return value === ZERO || value === ONE ? ZERO + ONE - value : value ^ NEGATED;
}

export function operandValue(operand: usize): usize {
  const value = load<usize>(valueAddress(operand));
  return value && operand & NEGATED ? opposite(value) : value;
}

/** A plain diagram. */
export function spelledOut(value: usize): usize {
  return value & NEGATED ? ifThenElse(value - NEGATED, ZERO, ONE, firstFrame) : value;
}

/** An operand that must be worked out first, or -1. Those that a certain condition passes over never are. */
export function missingOperand(term: usize): i32 {
  const code = load<u32>(term);
  if (!(code & 3)) return -1;
  const first = operandValue(load<usize>(term, 4));
  if (!first) return load<i32>(term, 4);
  if (code === COMPARE_TERM || (code === BOTH_TERM && first === ZERO)) return -1;
  const selects = code === SELECT_TERM || code === SELECT_CONDITION_TERM;
  if (!(selects && first === ZERO) && !load<usize>(valueAddress(load<usize>(term, 8)))) return load<i32>(term, 8);
  if ((code & 3) < 3 || (selects && first === ONE)) return -1;
  return load<usize>(valueAddress(load<usize>(term, 12))) ? -1 : load<i32>(term, 12);
}

/** Gives 0 if it runs out of room or of turns. */
export function workOut(term: usize, belief: usize): usize {
  const code = load<u32>(term);
  const a = load<usize>(term, 4);
  const b = load<usize>(term, 8);
  const c = load<usize>(term, 12);
  if (code === MEMBER_TERM) return levelIn(a, b);
  if (code === CONSTANT_TERM) return terminalOf(load<i64>(term, 8));
  if (code === INPUT_TERM) return terminalOf(load<i64>(a));
  if (code === VALUE_TERM) return levelValue(a, belief);

  const first = operandValue(a);
  if (code === BOTH_TERM) return first === ZERO ? ZERO : both(first, operandValue(b));
  if (code === SELECT_TERM || code === SELECT_CONDITION_TERM) {
    if (first === ONE || first === ZERO) return operandValue(first === ONE ? b : c);
    // The compiler puts the larger condition second, so it is the other that is spelled out.
    const negated = code === SELECT_CONDITION_TERM ? operandValue(b) & NEGATED : 0;
    const result = chosen(first, operandValue(b ^ negated), operandValue(c ^ negated));
    return result && negated ? opposite(result) : result;
  }
  const left = spelledOut(first);
  if (code === COMPARE_TERM) return left ? walk(COMPARE, left, ONE, b + c, b) : 0;
  const right = left ? spelledOut(operandValue(b)) : 0;
  if (!right) return 0;
  return code === CAPPED_SUM_TERM
    ? walk(CAPPED_SUM, left, right, operandValue(c), 0)
    : walk(ARITHMETIC_WALK, left, right, c, 0);
}

function both(a: usize, b: usize): usize {
  if (a === ONE || b === ONE) return a + b - ONE;
  if (!((a | b) & NEGATED)) return connect(ZERO, a, b, firstFrame);
  if (!(a & NEGATED)) return ifThenElse(b - NEGATED, ZERO, a, firstFrame);
  if (!(b & NEGATED)) return ifThenElse(a - NEGATED, ZERO, b, firstFrame);
  const either = connect(ONE, a - NEGATED, b - NEGATED, firstFrame);
  return either ? opposite(either) : 0;
}

function chosen(condition: usize, ifTrue: usize, ifFalse: usize): usize {
  const first = spelledOut(ifTrue);
  const second = first ? spelledOut(ifFalse) : 0;
  if (!second) return 0;
  return condition & NEGATED
    ? ifThenElse(condition - NEGATED, second, first, firstFrame)
    : ifThenElse(condition, first, second, firstFrame);
}
