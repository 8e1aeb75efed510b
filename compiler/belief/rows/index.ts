import type { Block, Update } from '../../core/statement.js';
import { mapBlocks } from '../../core/traverse.js';
import type { Representation } from '../representation.js';
import { chooseLane } from './lanes/choose-lanes.js';
import { fitToLane } from './lanes/fit-to-lane.js';
import { chooseLaneFirst, testLaneFirst } from './lanes/lane-first.js';
import type { Lane } from './lanes/lane-shape.js';
import { cutAtMergePoints } from './merge-points.js';
import { type RowsDescription, readRows } from './read.js';
import { layOutRows } from './store.js';

/** A flat array of rows. Each has a key, which packs the narrow cells, and a piece of the lane: one cell held as a set. */
export const rows: Representation = {
  name: 'rows',
  passes: ['fit-to-lane', 'lane-first', 'cut-kernels', 'test-lane-first'],

  propose(use, planning) {
    const { cells, ranges, passes } = planning;
    const lane = chooseLane(use, planning);
    const inLane = (update: Update, change: (body: Block, lane: Lane) => Block): Block => [
      lane ? mapBlocks(update, (body) => change(body, lane)) : update,
    ];
    return {
      cost: 0,
      rewrite(pass, update, liveAfter) {
        if (pass === 'fit-to-lane') return inLane(update, (body, lane) => fitToLane(body, lane, ranges));
        if (pass === 'lane-first') return inLane(update, chooseLaneFirst);
        if (pass === 'test-lane-first') return inLane(update, (body, lane) => testLaneFirst(body, lane, cells, ranges));
        return cutAtMergePoints(update, { cells, ranges, passes, lane, liveAfter: liveAfter() });
      },
      layOut: (finalUse, finalPlanning, banks) => layOutRows(lane, finalUse, finalPlanning, banks),
    };
  },

  read: (description, extent) => readRows(description as RowsDescription, extent),
};
