import { gzipSync } from 'node:zlib';
import { amountsOf, formatBare, type Measures } from '../../compiler/ir/measure.js';
import { writeFile } from '../files.js';

/** One step's readings by name, in counts; `null` is a missed `observe?`. */
export type NamedReadings = Readonly<Record<string, number | null>>;

/** Saves readings for `blimp run`: as CSV if the name ends in `.csv`, otherwise as JSON Lines. `.gz` packs either. */
export function saveTrace(path: string, steps: readonly NamedReadings[], measures: Measures): void {
  const lines = /\.csv(\.gz)?$/i.test(path)
    ? csvLines(steps, measures)
    : steps.map((step) => JSON.stringify(amountsOf(step, measures)));
  const text = lines.map((line) => `${line}\n`).join('');
  writeFile(path, /\.gz$/i.test(path) ? gzipSync(text) : text);
}

function csvLines(steps: readonly NamedReadings[], measures: Measures): string[] {
  if (steps.length === 0) return [];
  const names = [...new Set(steps.flatMap((step) => Object.keys(step)))];
  const cell = (step: NamedReadings, name: string): string => {
    const count = Object.hasOwn(step, name) ? step[name] : undefined;
    return typeof count === 'number' ? formatBare(count, measures.get(name)) : '';
  };
  // The first column keeps a step with no readings from being a blank row, and no variable can have its name.
  const rows = steps.map((step, index) => [index + 1, ...names.map((name) => cell(step, name))]);
  return [['step no.', ...names], ...rows].map((cells) => cells.join(','));
}
