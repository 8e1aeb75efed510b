import type { Run } from '../../compiler/ir/engine.js';
import { type FailedFrame, type Frame, isRest } from '../../compiler/ir/frame.js';
import { mergeRuns } from '../../compiler/ir/runs.js';
import { type Layout, readingSpreader } from '../report/columns.js';

/** About one for each pixel. A longer run shares each column among several steps, so memory stays constant. */
const MAX_COLUMNS = 1024;
const MAX_RUNS = 64;
const ENDING_STEPS = 20;
/** Of each kind: watched variables, readings and outputs. */
export const MAX_SERIES = 24;

/** For each column, every value that its steps had. */
export type Track = (readonly Run[] | undefined)[];

export interface Watched {
  readonly name: string;
  readonly belief: Track;
  readonly truth: Track;
  /** The belief less the truth, or with no truth less its own middle. */
  readonly spread: Track;
}

export interface Series {
  readonly name: string;
  readonly values: Track;
}

/** All that a plot needs to know of a run. */
export class History {
  readonly watched: Watched[];
  readonly readings: Series[];
  readonly outputs: Series[];
  /** The first failure in each column. */
  failures: (FailedFrame | undefined)[] = [];
  failureCount = 0;
  stepsPerColumn = 1;
  /** The latest few frames. */
  private readonly recent: Frame[] = [];
  private readonly spreadReadings: ReturnType<typeof readingSpreader>;

  constructor(
    readonly layout: Layout,
    readonly firstStep = 0,
  ) {
    const series = (names: readonly string[]): Series[] =>
      names.slice(0, MAX_SERIES).map((name) => ({ name, values: [] }));
    this.watched = layout.watchNames.slice(0, MAX_SERIES).map((name) => ({ name, belief: [], truth: [], spread: [] }));
    this.readings = series(layout.readingNames);
    this.outputs = series(layout.outputNames);
    this.spreadReadings = readingSpreader(layout);
  }

  get latest(): Frame | undefined {
    return this.recent.at(-1);
  }

  get lastStep(): number {
    return this.latest?.step ?? this.firstStep;
  }

  get columns(): number {
    return Math.floor((this.lastStep - this.firstStep) / this.stepsPerColumn) + 1;
  }

  /** The last few steps, each in a column of its own. */
  ending(): History {
    const ending = new History(this.layout, this.recent[0]?.step);
    for (const frame of this.recent) ending.add(frame);
    return ending;
  }

  add(frame: Frame): void {
    while (frame.step - this.firstStep >= MAX_COLUMNS * this.stepsPerColumn) this.halve();
    const column = Math.floor((frame.step - this.firstStep) / this.stepsPerColumn);
    const mark = (track: Track, value: number | null | undefined): void => {
      if (typeof value === 'number') track[column] = unite(track[column], [[value, value]], 1);
    };
    if (this.recent.push(frame) > ENDING_STEPS) this.recent.shift();
    const readings = this.spreadReadings(frame);
    for (const [index, { values }] of this.readings.entries()) mark(values, readings[index]);
    if (!isRest(frame)) {
      this.failures[column] ??= frame;
      this.failureCount++;
      return;
    }
    for (const [index, { values }] of this.outputs.entries()) mark(values, frame.outputs[index]);
    for (const [index, { belief, truth, spread }] of this.watched.entries()) {
      const runs = frame.beliefs[index] ?? [];
      const centre = frame.truth?.[index] ?? Math.floor(((runs[0]?.[0] ?? 0) + (runs.at(-1)?.[1] ?? 0)) / 2);
      belief[column] = unite(belief[column], runs, MAX_RUNS);
      spread[column] = unite(
        spread[column],
        runs.map(([low, high]) => [low - centre, high - centre]),
        MAX_RUNS,
      );
      mark(truth, frame.truth?.[index]);
    }
  }

  private halve(): void {
    const pairUp = (track: Track, most: number): void => {
      const pairs = Array.from({ length: Math.ceil(track.length / 2) }, (_, index) => {
        const [left, right] = [track[2 * index], track[2 * index + 1]];
        return right ? unite(left, right, most) : left;
      });
      track.splice(0, track.length, ...pairs);
    };
    for (const { belief, truth, spread } of this.watched) {
      pairUp(belief, MAX_RUNS);
      pairUp(spread, MAX_RUNS);
      pairUp(truth, 1);
    }
    for (const { values } of [...this.readings, ...this.outputs]) pairUp(values, 1);
    const { failures } = this;
    this.failures = Array.from(
      { length: MAX_COLUMNS / 2 },
      (_, index) => failures[2 * index] ?? failures[2 * index + 1],
    );
    this.stepsPerColumn *= 2;
  }
}

/** The union, with its narrowest gaps closed until at most `most` runs are left. */
function unite(old: readonly Run[] | undefined, added: readonly Run[], most: number): readonly Run[] {
  if (old && added.every(([low, high]) => old.some((run) => run[0] <= low && high <= run[1]))) return old;
  const runs = mergeRuns([...(old ?? []), ...added]);
  if (runs.length <= most) return runs;
  const gaps = runs.slice(1).map(([low], index) => low - (runs[index]?.[1] ?? 0));
  const closed = gaps.toSorted((a, b) => b - a)[most - 1] ?? 0;
  const coarse: Run[] = [];
  for (const run of runs) {
    const last = coarse.at(-1);
    if (last && run[0] - last[1] <= closed) last[1] = run[1];
    else coarse.push(run);
  }
  return coarse;
}
