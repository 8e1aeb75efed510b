import type { Block, Segment } from '../ir/program.js';

/** A rest's segment, and all that the program runs after it. */
export function continuationOf(block: Block, rest: number): { segment: Segment; after: Block } | undefined {
  for (const [index, statement] of block.entries()) {
    if (statement.kind === 'segment' && statement.rest === rest) {
      return { segment: statement, after: block.slice(index + 1) };
    }
    const isLoop = statement.kind === 'while';
    const arms = statement.kind === 'branch' ? [...statement.arms.map(({ body }) => body), statement.otherwise] : [];
    for (const inner of isLoop ? [statement.body] : arms) {
      const found = continuationOf(inner, rest);
      if (found) return { ...found, after: [...found.after, ...block.slice(isLoop ? index : index + 1)] };
    }
  }
  return undefined;
}
