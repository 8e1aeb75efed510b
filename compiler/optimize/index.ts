import { analyzeRanges } from '../core/analyze-ranges.js';
import { printCore } from '../core/print.js';
import type { Block, Core } from '../core/statement.js';
import { absorbChoices } from './absorb-choices.js';
import { dropDead } from './drop-dead.js';
import { enterBranches } from './enter-branches.js';
import { fold } from './fold.js';
import type { Pass } from './passes.js';
import { pushReadings } from './push-readings.js';
import { saturateCounters } from './saturate-counters.js';
import { schedule } from './schedule.js';
import { separateUses } from './separate-uses.js';
import { shareCells } from './share-cells.js';
import { substituteTemporaries } from './substitute.js';
import { tabulate } from './tabulate.js';
import { unnest } from './unnest.js';

/** Simplifying exposes more to simplify: a choice moved into a branch is absorbed there in the next round. */
const MAX_ROUNDS = 4;

export function optimize({ cells, body: lowered }: Core, enabled: (pass: Pass) => boolean): Core {
  let body = lowered;
  const apply = (pass: Pass, rewrite: () => Block): void => {
    if (enabled(pass)) body = rewrite();
  };
  const prune = (): void => apply('drop-dead', () => dropDead(body));

  prune();
  apply('separate-uses', () => separateUses({ cells, body }));
  for (let [round, before] = [0, '']; round < MAX_ROUNDS; round++) {
    const text = printCore(body);
    if (text === before) break;
    before = text;
    apply('push-readings', () => pushReadings(body));
    prune();
    apply('enter-branches', () => enterBranches(body));
    // None of the next passes lets a cell take a value that it could not take before.
    const ranges = analyzeRanges({ cells, body });
    apply('fold', () => fold(body, ranges));
    apply('absorb-choices', () => absorbChoices({ cells, body }, ranges));
    apply('substitute', () => substituteTemporaries(body, ranges));
    apply('fold', () => fold(body, ranges));
    prune();
  }
  apply('tabulate', () => tabulate(body));
  apply('separate-uses', () => separateUses({ cells, body }));
  apply('share-cells', () => shareCells(body));
  const ranges = analyzeRanges({ cells, body });
  apply('fold', () => fold(body, ranges));
  apply('saturate-counters', () => saturateCounters({ cells, body }, ranges));
  apply('unnest', () => unnest({ cells, body }));
  apply('schedule', () => schedule(body));
  prune();
  return { cells, body };
}
