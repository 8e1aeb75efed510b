import type { Run } from '../ir/engine.js';
import { type Expr, INT64_MAX, INT64_MIN, type Lookup, type Operation, operand } from '../ir/expression.js';
import { solveChoice } from '../ir/solve-choice.js';

/** The value of each variable, by `Variable.id`. */
export type Environment = ArrayLike<number>;

/** An exact integer: a number whenever that is safe, so equal values are always `===`. */
export type Value = number | bigint;

/** Division by zero, a value too large, or an index out of range. */
export class ArithmeticFault extends Error {}

const MOST = 2 ** 31 - 1;
const LEAST = -(2 ** 31);
const SAFE = BigInt(Number.MAX_SAFE_INTEGER);

/** The value of an expression with no queries, where `.` is `candidate`. Throws `ArithmeticFault`. */
export function evaluate(expr: Expr, environment: Environment, candidate = 0): Value {
  switch (expr.kind) {
    case 'constant':
      return exact(expr.value);
    case 'read':
      return environment[expr.variable.id] ?? 0;
    case 'candidate':
      return candidate;
    case 'lookup':
      return lookUp(expr, environment, candidate);
    case 'operation':
      return operate(expr, environment, candidate);
    case 'query':
      throw new Error(`internal error: ${expr.query} has no value in a single environment`);
  }
}

export const holds = (expr: Expr, environment: Environment, candidate = 0): boolean =>
  evaluate(expr, environment, candidate) !== 0;

/** A value as a variable holds it. Throws `ArithmeticFault`. */
export function toInt32(value: Value): number {
  if (value < LEAST || value > MOST) throw new ArithmeticFault(`${value} does not fit in a 32-bit variable`);
  return Number(value) | 0;
}

/** Sorted, disjoint runs that hold every value a choice allows; its predicate may rule some out. Throws `ArithmeticFault`. */
export function candidateRuns(predicate: Expr, environment: Environment): Run[] {
  const solution = solveChoice(predicate);
  if ('missing' in solution) throw new Error('internal error: a choice has no bounds');

  const runs: Run[] = [];
  for (const { guard, lower, upper } of solution.alternatives) {
    if (!holds(guard, environment)) continue;
    let low: Value = -Infinity;
    let high: Value = Infinity;
    for (const bound of lower) low = combine('max', low, evaluate(bound, environment));
    for (const bound of upper) high = combine('min', high, evaluate(bound, environment));
    if (low <= high) runs.push([toInt32(low), toInt32(high)]);
  }
  return runs.length > 1 ? mergeRuns(runs) : runs;
}

/** Every value that a choice allows, in increasing order. It tests each candidate. Throws `ArithmeticFault`. */
export function choices(predicate: Expr, environment: Environment): number[] {
  const values: number[] = [];
  for (const [low, high] of candidateRuns(predicate, environment)) {
    for (let value = low; value <= high; value++) if (holds(predicate, environment, value)) values.push(value);
  }
  return values;
}

/** The union of some runs, sorted and maximal. */
export function mergeRuns(runs: readonly Run[]): Run[] {
  const merged: Run[] = [];
  for (const [low, high] of runs.toSorted((a, b) => a[0] - b[0])) {
    const last = merged.at(-1);
    if (last && low <= last[1] + 1) last[1] = Math.max(last[1], high);
    else merged.push([low, high]);
  }
  return merged;
}

function lookUp(expr: Lookup, environment: Environment, candidate: number): number {
  const { name, shape, values } = expr.table;
  let offset = 0;
  for (const [dimension, length] of shape.entries()) {
    const index = evaluate(operand(expr, dimension), environment, candidate);
    if (index < 0 || index >= length) {
      throw new ArithmeticFault(`index ${index} is out of range for ${name} (0 to ${length - 1})`);
    }
    offset = offset * length + Number(index);
  }
  return values[offset] ?? 0;
}

function operate(expr: Operation, environment: Environment, candidate: number): Value {
  const { operator, operands } = expr;
  let value = evaluate(operand(expr, 0), environment, candidate);
  switch (operator) {
    case '!':
      return value === 0 ? 1 : 0;
    case 'neg':
      return combine('*', value, -1);
    case 'abs':
      return value < 0 ? combine('*', value, -1) : value;
    case 'select':
      return evaluate(operand(expr, value !== 0 ? 1 : 2), environment, candidate);
    case '&&':
    case '||':
      for (let index = 1; index < operands.length && (value !== 0) === (operator === '&&'); index++) {
        value = evaluate(operands[index] as Expr, environment, candidate);
      }
      return value !== 0 ? 1 : 0;
    default:
      for (let index = 1; index < operands.length; index++) {
        value = combine(operator, value, evaluate(operands[index] as Expr, environment, candidate));
      }
      return value;
  }
}

type Binary = Exclude<Operation['operator'], '!' | 'neg' | 'abs' | 'select' | '&&' | '||'>;

/** Adding 0 turns JavaScript's -0 into 0. */
function combine(operator: Binary, a: Value, b: Value): Value {
  const small = typeof a === 'number' && typeof b === 'number';
  switch (operator) {
    case '<':
      return a < b ? 1 : 0;
    case '<=':
      return a <= b ? 1 : 0;
    case '>':
      return a > b ? 1 : 0;
    case '>=':
      return a >= b ? 1 : 0;
    case '==':
      return a === b ? 1 : 0;
    case '!=':
      return a !== b ? 1 : 0;
    case 'min':
      return a < b ? a : b;
    case 'max':
      return a > b ? a : b;
    case '+':
      return small && Number.isSafeInteger(a + b) ? a + b : exact(BigInt(a) + BigInt(b));
    case '*':
      return small && Number.isSafeInteger(a * b) ? a * b + 0 : exact(BigInt(a) * BigInt(b));
    case '%':
      if (b === 0) throw new ArithmeticFault('division by zero');
      return small ? (a % b) + 0 : exact(BigInt(a) % BigInt(b));
    case '/':
      if (b === 0) throw new ArithmeticFault('division by zero');
      return small ? (a - (a % b)) / b + 0 : exact(BigInt(a) / BigInt(b));
    case 'floor/':
      return combine('+', combine('/', a, b), combine('%', a, b) < 0 ? -1 : 0);
  }
}

function exact(value: bigint): Value {
  if (value <= SAFE && value >= -SAFE) return Number(value);
  if (value < INT64_MIN || value > INT64_MAX) throw new ArithmeticFault(`${value} does not fit in 64 bits`);
  return value;
}
