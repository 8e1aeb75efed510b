// A header among the rows, as where logs were joined.
import { fold } from '../columns.js';
import type { Line } from '../lines.js';
import type { TraceOptions } from '../row.js';
import { isMarked } from './asides.js';
import { type Header, looksLikeData, MARK, missingFrom, possibleHeaders, widthUnder } from './header.js';
import { isSpaced } from './spaced.js';

export interface LaterHeader {
  readonly header: Header;
  /** False for a line that could as well be a comment. */
  readonly isSure: boolean;
}

/** Gives a function that reads a line as the header that takes over from `current`, if it could be one. */
export function createHeaderWatch(
  current: Header,
  options: TraceOptions,
): { mentionsHeading(cells: readonly string[], text: string): boolean; read(line: Line): LaterHeader | undefined } {
  const known = current.headings.map(fold);
  const words = known.filter((heading) => /\p{L}/u.test(heading));
  const readings = [...current.named.values()].map(([at = 0]) => known[at] ?? '');
  const currentText = current.line?.text ?? '';
  const isCommented = MARK.test(currentText);
  const isPadded = (text: string): boolean => /[,;|] /.test(text);
  const sharedBy = ({ headings }: Header): number =>
    new Set(headings.map(fold).filter((heading) => words.includes(heading))).size;

  /** Whether the line has enough of the current header, and is written as that is. */
  function resembles(found: Header, text: string): boolean {
    const isPhrase = (heading: string): boolean => /\s[^([]/.test(heading);
    const shared = sharedBy(found);
    if (found.headings.some(isPhrase) && !known.some(isPhrase) && 2 * shared <= widthUnder(found)) return false;
    if (isSpaced(found.delimiter) && 2 * shared < widthUnder(found)) return false;
    const keepsPlace = found.headings.some((heading, at) => heading && fold(heading) === known[at]);
    if (shared !== 1 || !isMarked(text)) return shared > 1 || keepsPlace;
    if (isSpaced(found.delimiter)) return keepsPlace && isCommented;
    return found.delimiter === current.delimiter && (!isPadded(text) || (isCommented && isPadded(currentText)));
  }

  return {
    mentionsHeading(cells, text) {
      const folded = fold(text);
      return readings.some((name) => folded.includes(name)) || cells.some((cell) => words.includes(fold(cell)));
    },
    read(line) {
      if (line.text === currentText && words.length > 0) return { header: current, isSure: true };
      const isOwn = ({ delimiter }: Header): number => Number(delimiter === current.delimiter);
      const [header] = possibleHeaders(line, options)
        .filter(({ delimiter }) => !isSpaced(delimiter) || isSpaced(current.delimiter))
        .sort((a, b) => b.named.size - a.named.size || sharedBy(b) - sharedBy(a) || isOwn(b) - isOwn(a));
      if (!header || looksLikeData(header.headings)) return undefined;
      const namesAll = header.named.size >= Math.max(1, current.named.size) && !missingFrom(header, options);
      if (!namesAll && widthUnder(header) < 2) return undefined;
      // Only a name can show that a line with numbers in it is no row.
      if (header.headings.some((each) => /^[-+]?\d/.test(each)) && !(namesAll && current.named.size > 0))
        return undefined;
      const isComment = isMarked(line.text);
      if (resembles(header, line.text) || (namesAll && !isComment && !isSpaced(header.delimiter))) {
        return { header, isSure: true };
      }
      const isAlike =
        isCommented && header.delimiter === current.delimiter && isPadded(line.text) === isPadded(currentText);
      return isComment && (namesAll || isAlike) ? { header, isSure: false } : undefined;
    },
  };
}
