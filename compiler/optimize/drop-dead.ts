import { hasValue } from '../core/effects.js';
import { heldAt, isDead, strongLivenessOf } from '../core/liveness.js';
import { assumeEach, type Block } from '../core/statement.js';
import { mapBlocks } from '../core/traverse.js';
import { withoutDeadValues } from '../core/variable-values.js';
import { has } from '../ir/variable-set.js';

/** Drops writes that reach no result, including those that only feed one another round a loop. */
export function dropDead(body: Block): Block {
  const liveness = strongLivenessOf(body);
  const sweep = (block: Block): Block =>
    block.flatMap((statement) => {
      const after = liveness.after(statement);
      if (isDead(statement, after)) return [];
      if (statement.kind === 'pause') return withoutDeadValues(statement, heldAt(statement, liveness));
      // A choice that nothing reads still drops the environments in which it has no value.
      if (statement.kind === 'choose' && !has(after, statement.target))
        return assumeEach(hasValue(statement), statement.line);
      return mapBlocks(statement, sweep);
    });
  return sweep(body);
}
