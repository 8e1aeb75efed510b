import { analyzeRanges } from '../core/analyze-ranges.js';
import type { Block, Core } from '../core/statement.js';
import { absorbChoices } from './absorb-choices.js';
import { dropDead } from './drop-dead.js';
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

type Rewrite = (core: Core) => Block;

const REWRITES = {
  fold: (core) => fold(core.body, analyzeRanges(core)),
  'drop-dead': (core) => dropDead(core.body),
  'separate-uses': separateUses,
  'push-readings': (core) => pushReadings(core.body),
  'absorb-choices': (core) => absorbChoices(core, analyzeRanges(core)),
  substitute: (core) => substituteTemporaries(core.body, analyzeRanges(core)),
  schedule: (core) => schedule(core.body),
  'saturate-counters': (core) => saturateCounters(core.body, analyzeRanges(core)),
  tabulate: (core) => tabulate(core.body),
  unnest,
  'share-cells': (core) => shareCells(core.body),
} satisfies Partial<Record<Pass, Rewrite>>;

type Step = keyof typeof REWRITES;

const TIDY: readonly Step[] = ['drop-dead', 'fold'];
const SIMPLIFY: readonly Step[] = ['push-readings', ...TIDY, 'absorb-choices', 'substitute', ...TIDY];

/** Simplifying exposes more to simplify: a choice moved into a branch is absorbed there in the next round. */
const ORDER: readonly Step[] = [
  ...TIDY,
  'tabulate',
  'separate-uses',
  ...SIMPLIFY,
  ...SIMPLIFY,
  ...SIMPLIFY,
  'separate-uses',
  'share-cells',
  'saturate-counters',
  'unnest',
  'schedule',
  ...TIDY,
  'drop-dead',
];

export function optimize({ cells, body }: Core, enabled: (pass: Pass) => boolean): Core {
  return { cells, body: ORDER.filter(enabled).reduce((block, step) => REWRITES[step]({ cells, body: block }), body) };
}
