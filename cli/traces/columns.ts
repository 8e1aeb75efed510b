// Matches readings to the names of columns and keys.
import { didYouMean } from '../../compiler/syntax/suggest.js';
import { quote } from '../terminal.js';
import type { TraceSettings } from './row.js';

const MAX_LISTED = 20;

export const columnOf = (name: string, options: TraceSettings): string => options.columns.get(name) ?? name;

export const isPosition = (column: string): boolean => /^[1-9]\d*$/.test(column);

/** A name without the differences that do not matter: letter case, padding and the form of accents. */
export const fold = (name: string): string =>
  name
    .normalize('NFKC')
    .replace(/\p{Cf}/gu, '')
    .trim()
    .replace(/\s+/g, ' ')
    .toLowerCase();

/** Where a name is among some others: the exact matches, or failing that the loose ones. */
export function findName(names: readonly string[], wanted: string, options: TraceSettings): number[] {
  const where = (test: (name: string) => boolean): number[] =>
    names.flatMap((name, index) => (test(name) ? [index] : []));
  const exact = where((name) => name.trim() === wanted);
  if (exact.length > 0) return exact;
  // A program may read both `x` and `X`.
  const claimed = (name: string): boolean => options.names.some((each) => columnOf(each, options) === name);
  const folded = fold(wanted);
  return where((name) => fold(name) === folded && !claimed(name.trim()));
}

/** The hint for a reading that is not among the names that `holder` has. */
export function choices(holder: string, names: readonly string[], reading: string, options: TraceSettings): string {
  const listed = `${names.slice(0, MAX_LISTED).map(quote).join(', ')}${names.length > MAX_LISTED ? ', ...' : ''}`;
  const taken = new Set(options.names.map((name) => columnOf(name, options)));
  const near = nearest(
    columnOf(reading, options),
    names.filter((name) => !taken.has(name)),
  );
  const fix = near ? `did you mean --column ${quote(`${reading}=${near}`)}?` : `--column ${reading}=NAME reads another`;
  return `${holder} has ${listed || 'no names'}; ${fix}`;
}

/** A slip of the keys, or else the shortest name that holds the wanted one or abbreviates it. */
function nearest(wanted: string, names: readonly string[]): string | undefined {
  const letters = (text: string): string => fold(text).replace(/[^\p{L}\d]/gu, '');
  if (isPosition(wanted)) return undefined;
  const slip = didYouMean(wanted, names);
  const [whole, byLength] = [letters(wanted), names.toSorted((a, b) => a.length - b.length)];
  return (
    names.find((name) => slip === didYouMean(wanted, [name]) && slip) ??
    byLength.find((name) => letters(name).includes(whole)) ??
    byLength.findLast((name) => letters(name).length >= 3 && whole.includes(letters(name)))
  );
}
