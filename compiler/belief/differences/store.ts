import type { Cell, CellSet } from '../../core/cells.js';
import { effectsOf } from '../../core/effects.js';
import type { Ranges } from '../../core/ranges.js';
import type { Block } from '../../core/statement.js';
import { blocksOf } from '../../core/traverse.js';
import { widthOf } from '../../core/widths.js';
import { countOf } from '../../ir/interval.js';
import { keyOf } from '../../ir/key.js';
import type { FactorUse, MemoryDemand, Planning, Store } from '../representation.js';
import { ZonesCode } from './code.js';
import { copiesIn, layOutZones, splitDepth, splitsZone } from './layout.js';
import { NormalForm } from './normal-form.js';
import { questionOf } from './questions.js';
import { describeZones } from './read.js';
import { reportZones } from './report.js';
import { bucketsFor, type ZoneShape } from './shape.js';
import type { Space } from './space.js';

export function layOutDifferences(space: Space, use: FactorUse, { cells, ranges }: Planning, banks: number): Store {
  const normal = new NormalForm(space, cells, ranges);
  const questions = new Map(
    use.queries.map(({ query, line }) => [keyOf(query), questionOf(query, line, space, normal)]),
  );
  const updates = use.updates.map(({ update }) => update.body);
  const blocks = [...updates, ...[...questions.values()].map(({ body }) => body)];
  const writtenIn = (some: readonly Block[]): CellSet =>
    some.flat().reduce((set, each) => set | effectsOf(each).writes, 0n);
  const narrowIn = (set: CellSet): Cell[] => cells.members(set).filter((cell) => !space.has(cell));
  const kept = writtenIn(updates) & use.updates.reduce((set, { liveAfter }) => set | liveAfter, 0n);
  const layout = layOutZones(space, narrowIn(kept), narrowIn(writtenIn(blocks) & ~kept));

  const copies = 1 + blocks.reduce((most, block) => Math.max(most, copiesIn(block, space)), 0);
  const grows = use.updates.some(({ update, repeated }) => repeated && splitDepth(update.body, space) > 0);
  const demand: MemoryDemand = {
    banks,
    unitBytes: layout.zoneBytes,
    maxUnits: grows
      ? Number.POSITIVE_INFINITY
      : updates.reduce((zones, body) => zones * mostZones(body, space, ranges), 1),
    workBytes: copies * layout.workingBytes,
    scratchBytes: (capacity) => 4 * bucketsFor(capacity),
  };
  const shape: ZoneShape = { label: space.cells[0]?.name ?? '', layout, demand, normal, questions };
  return {
    label: shape.label,
    demand,
    constantData: new Map(),
    describe: (variables) => describeZones(layout, variables),
    report: () => reportZones(layout, blocks, ranges),
    write: (module, placement) => new ZonesCode(module, shape, placement),
  };
}

/** The most zones that the block makes of one. */
function mostZones(block: Block, space: Space, ranges: Ranges): number {
  return block.reduce((zones, each) => {
    if ('target' in each && splitsZone(each, space))
      return zones * Math.max(1, each.kind === 'choose' ? widthOf(each, ranges) : countOf(ranges.cell(each.target)));
    const inside = blocksOf(each).map((inner) => mostZones(inner, space, ranges));
    return (
      zones * (each.kind === 'either' ? inside.reduce((a, b) => a + b, 0) : inside.reduce((a, b) => Math.max(a, b), 1))
    );
  }, 1);
}
