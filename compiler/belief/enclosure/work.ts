import type { EnclosureLayout } from './layout.js';
import type { Routine } from './routine.js';

// Upper bounds on arithmetic operations. The solver rarely needs a third of its pivots, or a tenth of this for each.

function programWork({ nodes, terms, pivots, basis }: EnclosureLayout, objectives: number): number {
  const pass = 2 * nodes * terms;
  const pivot = 2 * pass + 6 * basis * nodes + nodes ** 2 / 2;
  return pivots > 0 ? 3 * pass + objectives * 3 * pass + (objectives + 1) * pivots * pivot : 0;
}

export function routineWork(
  { operations, checks, slots, filters }: Routine,
  layout: EnclosureLayout,
  registers: number,
): number {
  const { rows, parts, terms, nodes } = layout;
  const joins = parts > 1 ? parts * (registers + slots) * (terms ** 2 + parts ** 2) : 0;
  const forEachPart =
    operations * (terms ** 2 + joins) + (checks + 2) * programWork(layout, 1) + nodes * (terms ** 2 + rows);
  const once =
    parts * rows * forEachPart + ((layout.tightensParts ? parts : 0) + Number(filters)) * settlingWork(layout);
  // An update that leaves nothing may be tried again without the history.
  return 2 * once + rows * programWork(layout, 1);
}

export const settlingWork = (layout: EnclosureLayout): number =>
  layout.rows * programWork(layout, 2 * layout.checkpoint);
