import type { Measure } from '../../compiler/ir/measure.js';
import { fold } from './columns.js';
import type { TraceSettings } from './row.js';

/** Gives the value that a word names in an enum. */
export type StateReader = (text: string) => number | undefined;

const loosely = (text: string): string => fold(text).replace(/[ -]/g, '_');

/** `Main chute` is `MAIN_CHUTE`, unless that could be two names. */
export function createStateReader(measure: Measure | undefined): StateReader | undefined {
  if (measure?.kind !== 'enum') return undefined;
  const exact = new Map(measure.members.map((member, value) => [member, value]));
  const loose = new Map<string, number | undefined>();
  for (const [member, value] of exact) loose.set(loosely(member), loose.has(loosely(member)) ? undefined : value);
  return (text) => exact.get(text) ?? loose.get(loosely(text));
}

/**
 * Rows are told from headers, units and remarks by their numbers. This gives a function that makes a row's state words look
 * like numbers too, where `isOwn` says that a column could be that reading's.
 */
export function createStateMask(
  { names, measures }: TraceSettings,
  isOwn: (name: string, column: number) => boolean,
): (cells: readonly string[]) => readonly string[] {
  const readers = names.flatMap((name) => {
    const stateOf = createStateReader(measures.get(name));
    return stateOf ? [{ name, stateOf }] : [];
  });
  const isState = (cell: string, column: number): boolean =>
    readers.some(({ name, stateOf }) => isOwn(name, column) && stateOf(cell) !== undefined);
  return (cells) => (readers.length > 0 ? cells.map((cell, column) => (isState(cell, column) ? '0' : cell)) : cells);
}
