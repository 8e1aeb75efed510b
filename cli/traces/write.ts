import { gzipSync } from 'node:zlib';
import { writeFile } from '../files.js';

/** One step's readings by name; `null` is a missed `observe?`. */
export type NamedReadings = Readonly<Record<string, number | null>>;

/** Saves readings for `blimp run`: as CSV if the name ends in `.csv`, otherwise as JSON Lines. `.gz` packs either. */
export function saveTrace(path: string, steps: readonly NamedReadings[]): void {
  const lines = /\.csv(\.gz)?$/i.test(path) ? csvLines(steps) : steps.map((step) => JSON.stringify(step));
  const text = lines.map((line) => `${line}\n`).join('');
  writeFile(path, /\.gz$/i.test(path) ? gzipSync(text) : text);
}

function csvLines(steps: readonly NamedReadings[]): string[] {
  if (steps.length === 0) return [];
  const names = [...new Set(steps.flatMap((step) => Object.keys(step)))];
  const cell = (step: NamedReadings, name: string): number | '' =>
    Object.hasOwn(step, name) ? (step[name] ?? '') : '';
  // The first column keeps a step with no readings from being a blank row, and no variable can have its name.
  const rows = steps.map((step, index) => [index + 1, ...names.map((name) => cell(step, name))]);
  return [['step no.', ...names], ...rows].map((cells) => cells.join(','));
}
