import { isValue, isWord } from '../cells.js';
import type { TraceOptions } from '../row.js';
import type { Warnings } from '../warnings.js';
import type { Header } from './header.js';
import { isSpaced } from './spaced.js';

/** Whether a first line such as `t,1,2` or `0,1,2` is a header, though it could be a row. `below` is the next row. */
export function isHeaderOfNumbers(
  { line, delimiter, headings, named }: Header,
  below: readonly string[],
  options: TraceOptions,
  warnings: Warnings,
): boolean {
  if (options.header !== undefined) return options.header;
  const numbers = headings.filter(isValue);
  const countsFrom = (first: number): boolean =>
    named.size > 0 &&
    headings.length > 2 &&
    numbers.length > 1 &&
    numbers.every((text, at) => text === `${first + at}`);
  // A row whose first cell is damaged also has a word over a number, but names are seldom fractions.
  const couldBeNames = named.size > 0 || numbers.every((text) => /^\d+$/.test(text));
  const hasTitle = couldBeNames && headings.some((heading, at) => isWord(heading) && /^\W*\d/.test(below[at] ?? ''));
  const hasLabel = !isValue(headings[0] ?? '') && headings[0] !== below[0];
  // Pandas numbers the columns that have no name from 0.
  const isHeader = hasTitle || countsFrom(0) || (hasLabel && countsFrom(1));
  const isSure = hasTitle ? named.size > 0 && !isSpaced(delimiter) : !countsFrom(0) && !countsFrom(1);
  if (!isSure) {
    const [taken, other] = isHeader ? ['the header', '--no-header reads it as a row'] : ['a row', '--header skips it'];
    warnings.warn(line?.number ?? 1, `this line could be the header or a row, and is taken for ${taken}`, other);
  }
  return isHeader;
}
