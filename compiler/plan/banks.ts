import type { Block } from '../core/statement.js';
import { blocksOf } from '../core/traverse.js';

/** The factors that this step may have updated, one bit each. Before the first rest nothing is counted. */
type Updated = bigint | undefined;

/**
 * The rows of the last rest stay untouched until the next, so that a failed step rolls back for free.
 * That takes a third bank for a factor that one step may update twice, and two for the others.
 */
export function bankCounts(body: Block, factors: number): number[] {
  let needThree = 0n;
  const join = (a: Updated, b: Updated): Updated => (a === undefined ? b : a | (b ?? 0n));
  const heads = new Map<Block, Updated>();

  const through = (block: Block, entry: Updated): Updated =>
    block.reduce((updated, statement) => {
      if (statement.kind === 'pause') return 0n;
      if (statement.kind === 'update') {
        const bit = 1n << BigInt(statement.factor);
        needThree |= (updated ?? 0n) & bit;
        return updated === undefined ? undefined : updated | bit;
      }
      if (statement.kind === 'if')
        return blocksOf(statement)
          .map((inner) => through(inner, updated))
          .reduce(join);
      if (statement.kind !== 'loop') return updated;
      for (let head = join(updated, heads.get(statement.body)); ; ) {
        const exit = through(statement.head, head);
        const next = join(head, through(statement.body, exit));
        heads.set(statement.body, next);
        if (next === head) return exit;
        head = next;
      }
    }, entry);

  through(body, undefined);
  return Array.from({ length: factors }, (_, factor) => ((needThree >> BigInt(factor)) & 1n ? 3 : 2));
}
