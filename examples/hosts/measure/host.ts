import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import type { Readings, Run } from '../mpl.js';

export interface Replay {
  readonly steps: readonly { engine: number; height: Run[] }[];
  /** Of the first descent, on a new controller. */
  readonly slowestMs: number;
  /** The greatest, over the steps, of each step's least time in five descents. */
  readonly costliestMs: number;
  /** Of further descents, repeated for `forMs`. */
  readonly meanMs: number;
}

export type Host = (trace: readonly Readings[], forMs: number) => Promise<Replay>;

/** The host's program is not installed. */
export class MissingHost extends Error {}

/** A path under examples/hosts. This file runs from build/measure. */
export function examplePath(path: string): string {
  return fileURLToPath(new URL(`../../${path}`, import.meta.url));
}

export function readExample(path: string): string {
  return readFileSync(examplePath(path), 'utf8');
}

/** One classic script: the plain JavaScript lander, then the replay. `now` is an expression for the host's clock. */
export function replayScript(trace: readonly Readings[], now: string, forMs: number): string {
  const call = `replay(blimp_mpl.createController, ${JSON.stringify(trace)}, ${now}, ${forMs})`;
  return `${readExample('build/script/mpl.js')}\n${readExample('embedded-js/replay.js')}\nvar result = ${call};\n`;
}
