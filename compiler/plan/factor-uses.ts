import type { FactorUse } from '../belief/representation.js';
import { effectsOf } from '../core/effects.js';
import { type CellLiveness, heldAt } from '../core/liveness.js';
import type { Block } from '../core/statement.js';
import { blocksOf, expressionsOf, forEachStatement } from '../core/traverse.js';
import { queriesIn } from '../ir/traverse.js';
import { setOf } from '../ir/variable-set.js';
import type { Factoring } from './factors.js';

/** For a program whose work on the belief is all in updates. */
export function factorUses(body: Block, factoring: Factoring, liveness: CellLiveness): FactorUse[] {
  let resting = 0n;
  forEachStatement(body, (statement) => {
    if (statement.kind === 'pause') resting |= heldAt(statement, liveness);
  });
  const uses = factoring.factors.map((cells) => ({
    cells: [...cells],
    resting,
    updates: [] as FactorUse['updates'][number][],
    queries: [] as FactorUse['queries'][number][],
  }));
  const visit = (block: Block, inLoop: boolean): void => {
    for (const statement of block) {
      const repeated = inLoop || statement.kind === 'loop';
      if (statement.kind === 'update') {
        uses[statement.factor]?.updates.push({ update: statement, repeated, liveAfter: liveness.after(statement) });
        continue;
      }
      for (const query of expressionsOf(statement).flatMap(queriesIn))
        uses[factoring.ofQuery(query)]?.queries.push({ query, line: statement.line, repeated });
      for (const inner of blocksOf(statement)) visit(inner, repeated);
    }
  };
  visit(body, false);
  // A representation's passes may bring cells of their own.
  for (const use of uses) {
    const written = use.updates.reduce((set, { update }) => set | effectsOf(update).writes, 0n);
    use.cells.push(...factoring.cells.members(written & ~setOf(...use.cells)).filter((cell) => cell.hidden));
  }
  return uses;
}
