import { foldTerm, type Term } from './term.js';

/**
 * Evaluates terms in a model, with 1 for true. Z3 would walk each term afresh, which is slow when there are thousands.
 * `lookUp` answers for symbols, and for what SMT-LIB leaves unspecified.
 */
export function evaluator(lookUp: (term: Term) => bigint): (term: Term) => bigint {
  const values = new Map<Term, bigint>();
  const combine = (term: Term, operands: bigint[]): bigint => {
    const [a = 0n, b = 0n, c = 0n] = operands;
    switch (term.head) {
      case 'number':
        return term.value ?? 0n;
      case 'true':
        return 1n;
      case 'false':
        return 0n;
      case '+':
        return operands.reduce((sum, each) => sum + each);
      case '*':
        return a * b;
      case 'div':
        return b === 0n ? lookUp(term) : (a - remainder(a, b)) / b;
      case 'mod':
        return b === 0n ? lookUp(term) : remainder(a, b);
      case 'ite':
        return a ? b : c;
      case '<=':
        return a <= b ? 1n : 0n;
      case '=':
        return a === b ? 1n : 0n;
      case 'not':
        return 1n - a;
      case 'and':
        return operands.includes(0n) ? 0n : 1n;
      case 'or':
        return operands.includes(1n) ? 1n : 0n;
      default:
        return lookUp(term);
    }
  };
  return (term) => foldTerm(term, values, combine);
}

/** Never negative. */
function remainder(dividend: bigint, divisor: bigint): bigint {
  const truncated = dividend % divisor;
  return truncated >= 0n ? truncated : truncated + (divisor < 0n ? -divisor : divisor);
}
