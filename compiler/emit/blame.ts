import { effectsOf } from '../core/effects.js';
import type { Statement } from '../core/statement.js';
import type { Plan } from '../plan/plan.js';

/** A contradiction is put down to the first reading that the filter depends on, or else to the filter itself. */
export function lineToBlame(plan: Plan, filter: Statement): number {
  const reads = new Set(plan.cells.members(effectsOf(filter).reads));
  for (const { readings } of plan.pauses) {
    const observed = readings.find((slot) => slot.observed && reads.has(slot.value));
    if (observed) return observed.line;
  }
  return filter.kind === 'update'
    ? (filter.body.findLast((each) => effectsOf(each).filters) ?? filter).line
    : filter.line;
}
