import type { Cell } from '../../core/cells.js';
import type { Level } from './layout.js';
import type { Model, Transition } from './model.js';
import type { Order } from './order.js';
import { type Owner, type Unknown, unknownsUnder } from './term.js';

/** Each owner has its home level, and just under it one for each value that a single update chooses for it. */
export class Levels {
  readonly all: Level[] = [];
  private readonly homes = new Map<Owner, number>();
  private readonly distances = new Map<Unknown, number>();

  constructor(model: Model, { owners }: Order) {
    const most = new Map<Owner, { count: number; unknown: Unknown }>();
    for (const [cell, unknown] of model.homes) most.set(cell, { count: 0, unknown });
    for (const transition of model.transitions.values()) {
      const counts = new Map<Owner, number>();
      for (const unknown of unknownsOf(transition)) {
        if (model.homes.get(unknown.owner as Cell) === unknown) continue;
        const count = (counts.get(unknown.owner) ?? 0) + 1;
        counts.set(unknown.owner, count);
        this.distances.set(unknown, count);
        if (count > (most.get(unknown.owner)?.count ?? 0)) most.set(unknown.owner, { count, unknown });
      }
    }
    for (const owner of owners) {
      const [home, found] = [this.all.length, most.get(owner)];
      this.homes.set(owner, home);
      for (let at = 0; found && at <= found.count; at++) this.all.push({ range: found.unknown.range, home });
    }
  }

  homeOf(owner: Owner): number {
    return this.homes.get(owner) as number;
  }

  /** Within the update that chooses it. */
  of(unknown: Unknown): number {
    return this.homeOf(unknown.owner) + (this.distances.get(unknown) ?? 0);
  }
}

function unknownsOf({ constraints, results }: Transition): Unknown[] {
  const read = unknownsUnder(constraints.map(({ condition }) => condition));
  return [...new Set([...read, ...results.values()])].sort((a, b) => a.id - b.id);
}
