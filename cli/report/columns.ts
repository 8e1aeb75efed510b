import type { Frame, Names } from '../../compiler/ir/frame.js';

/** What a run's frames hold. */
export interface Layout extends Names {
  readonly readingNames: readonly string[];
  /** Whether frames carry a true environment. */
  readonly simulated: boolean;
}

export interface Printer {
  frame(frame: Frame): void;
}

export const layoutOf = (names: Names, readingNames: readonly string[], simulated: boolean): Layout => ({
  outputNames: names.outputNames,
  watchNames: names.watchNames,
  readingNames,
  simulated,
});

/** Spreads a step's readings over all of the program's: `undefined` where one was not pending. */
export function readingSpreader({ readingNames }: Layout): (frame: Frame) => (number | null | undefined)[] {
  const positions = new Map(readingNames.map((name, index) => [name, index]));
  return ({ taken, readings }) => {
    const spread: (number | null | undefined)[] = readingNames.map(() => undefined);
    for (const [index, { name }] of taken.entries()) spread[positions.get(name) ?? 0] = readings[index];
    return spread;
  };
}
