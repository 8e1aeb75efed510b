import type { Representation } from '../representation.js';
import { storedCells } from '../spreads.js';
import { weighDiagram } from './cost.js';
import { fitsTerminals } from './fits.js';
import type { DiagramDescription } from './layers.js';
import { readDiagram } from './read.js';
import { layOutDiagram } from './store.js';

const REMEDY = 'allow fewer faults at once, or take readings that each depend on fewer variables';

/**
 * An ordered decision diagram, with a level for each cell. Its size depends on how the cells constrain one another, and
 * not on how many environments there are.
 */
export const diagram: Representation = {
  name: 'diagram',
  passes: [],

  propose(use, planning, isForced) {
    const found = isForced ? { cost: 0, reason: 'it was asked for' } : weighDiagram(use, planning);
    if (!found || !fitsTerminals(use, planning.ranges)) return undefined;
    return {
      cost: found.cost,
      forecast: { units: 1, cells: [], sharing: storedCells(use), remedy: REMEDY },
      rewrite: (_, update) => [update],
      // The ranges that it was accepted on still hold, as no pass changes what a cell can be.
      layOut: (finalUse) => layOutDiagram(finalUse, planning, found.reason),
    };
  },

  read: (description, extent) => readDiagram(description as DiagramDescription, extent),
};
