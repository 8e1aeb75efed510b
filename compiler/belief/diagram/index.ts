import type { Representation } from '../representation.js';
import { costOfDiagram, fitsTerminals } from './cost.js';
import type { DiagramDescription } from './layers.js';
import { readDiagram } from './read.js';
import { layOutDiagram } from './store.js';

/**
 * An ordered decision diagram, with a level for each cell. Its size depends on how the cells constrain one another, and
 * not on how many environments there are.
 */
export const diagram: Representation = {
  name: 'diagram',
  passes: [],

  propose(use, planning, isForced) {
    const { cost, forecast, reason } = costOfDiagram(use, planning);
    if ((!reason && !isForced) || !fitsTerminals(use, planning.ranges)) return undefined;
    return {
      cost,
      forecast,
      rewrite: (_, update) => [update],
      // The ranges that it was accepted on still hold, as no pass changes what a cell can be.
      layOut: (finalUse) => layOutDiagram(finalUse, planning, reason ?? 'it was asked for'),
    };
  },

  read: (description, extent) => readDiagram(description as DiagramDescription, extent),
};
