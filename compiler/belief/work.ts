import type { Block, Statement } from '../core/statement.js';
import { blocksOf, expressionsOf } from '../core/traverse.js';
import { sizeOf } from '../ir/expression.js';

/** The most that a block does with one row, zone or the like. */
export interface Effort {
  /** Terms evaluated. */
  readonly operations: number;
  /** The rows that come out. */
  readonly results: number;
}

/** `splitOf` is the most pieces into which a statement itself, apart from its blocks, may split what reaches it. */
export function effortOf(block: Block, splitOf: (statement: Statement) => number): Effort {
  let [operations, results] = [0, 1];
  for (const statement of block) {
    const inside = blocksOf(statement).map((inner) => effortOf(inner, splitOf));
    const combine =
      statement.kind === 'either' ? (a: number, b: number) => a + b : (a: number, b: number) => Math.max(a, b);
    const own = expressionsOf(statement).reduce((sum, expr) => sum + sizeOf(expr), 1);
    results *= Math.max(1, splitOf(statement));
    operations += results * (own + inside.map((each) => each.operations).reduce(combine, 0));
    results *= Math.max(1, inside.map((each) => each.results).reduce(combine, 0));
  }
  return { operations, results };
}
