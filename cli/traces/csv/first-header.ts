// Finds where the table starts, below any preamble.
import { plural } from '../../../compiler/syntax/plural.js';
import { InputError } from '../../exit.js';
import { isValue, isValueOrMissed } from '../cells.js';
import { columnOf } from '../columns.js';
import type { Line } from '../lines.js';
import type { TraceOptions } from '../row.js';
import type { Warnings } from '../warnings.js';
import type { Split } from './delimiter.js';
import {
  best,
  columnsOf,
  type Header,
  looksLikeData,
  marginOf,
  missingColumn,
  missingFrom,
  requiredReadings,
} from './header.js';
import { headerByName, headerByPlace, headerByShape } from './header-above.js';
import { isHeaderOfNumbers } from './numbered-header.js';
import {
  type EarlyLine,
  examine,
  isAside,
  isByPosition,
  isData,
  isSetting,
  maskStates,
  type RowLine,
  startsWithWord,
} from './preamble.js';

import { NO_DELIMITER } from './records.js';
import { isSpaced, SPACES } from './spaced.js';

const MAX_PREAMBLE_LINES = 10_000;
/** How many lines above a row, and below it, are searched for its header. */
const REACH = 50;

export interface TableStart {
  readonly header: Header;
  /** The lines that have come after it. */
  readonly lines: readonly Line[];
}

/**
 * A line that names the readings between punctuation is the header at once. Any other could be a sentence, or names no
 * reading because `--column` gave positions, so it waits for a row that fits under it.
 */
export function createHeaderSearch(
  options: TraceOptions,
  warnings: Warnings,
): { take(lines: readonly Line[]): TableStart | undefined; end(): void } {
  const byPosition = isByPosition(options);
  /** The latest line first. */
  const above: EarlyLine[] = [];
  /** The line most like a header so far, for the message if none turns up. */
  let nearest: Header | undefined;

  /** Whether the positions of `--column` are in this row, and could hold readings. */
  function holdsPositions(line: Line, row: Split): boolean {
    const header = headless(line, row);
    const cells = requiredReadings(options).map((name) => row.cells[columnsOf(header, name, options)[0] ?? 0] ?? '');
    const isLed = !isSpaced(row.delimiter) && !startsWithWord(row);
    return !missingFrom(header, options) && (isLed || looksLikeData(row.cells) || cells.every(isValueOrMissed));
  }

  const noteStart = ({ number }: Line): void =>
    warnings.note(number, 'the table starts here: the lines above are skipped');

  function startAt(line: EarlyLine, lookAhead: () => EarlyLine[]): TableStart | undefined {
    const { row, plain } = line;
    const couldBeRow = byPosition && row !== undefined && holdsPositions(line, row);
    // A comment with a comma in it may stand over columns that have none.
    const isDoubtful = (): boolean =>
      isAside(line) && plain?.delimiter !== NO_DELIMITER && nextRow(lookAhead())?.delimiter === SPACES;
    if (plain && !couldBeRow && !isDoubtful()) return { header: plain, lines: [] };
    if (!row || isSetting(row, above, lookAhead())) return undefined;

    const header = (byPosition ? headerByPlace : headerByName)({ ...line, row }, above, options);
    const between = above.filter(({ number }) => number > (header?.line?.number ?? 0)).reverse();
    const isLikeRow = (each: EarlyLine): boolean =>
      each.row?.delimiter === row.delimiter && each.row.cells.length === row.cells.length;
    if (header && above.slice(between.length + 1).some(isLikeRow)) noteStart(header.line ?? line);
    if (header) return { header, lines: [...between, line] };
    if (!couldBeRow) return undefined;
    const own = line.headers.find(({ delimiter }) => delimiter === row.delimiter);
    const below = nextRow(lookAhead())?.cells ?? [];
    if (own && isHeaderOfNumbers({ ...own, headings: maskStates(own.headings, options) }, below, options, warnings))
      return { header: own, lines: [] };
    if (!between.every(isAside)) noteStart(line);
    return { header: headless(line, row), lines: [line] };
  }

  function remember(line: EarlyLine): void {
    const found = best(line.headers);
    if (isNumbers(line)) nearest = (isNumbers(above[0]) ? undefined : headerByShape(line, above)) ?? nearest;
    else if (found && !isData(found) && (found.named.size > 0 || !found.headings.some(isValue))) {
      nearest = best(nearest ? [found, nearest] : [found]);
    }
    if (above.unshift(line) > REACH) above.pop();
  }

  function noHeader(): InputError {
    const missing = nearest && missingFrom(nearest, options);
    if (nearest && missing !== undefined) return missingColumn(nearest, missing, options);
    const [last] = above;
    const beyond = byPosition && last?.row && missingFrom(headless(last, last.row), options);
    if (last?.row && beyond) {
      const message = `there is no column ${columnOf(beyond, options)}: this row has ${plural(last.row.cells.length, 'cell')}`;
      return new InputError(message, { place: `${options.file}:${last.number}` });
    }
    const names = options.first.map(({ name }) => name);
    const hint = `its first line should name the columns: ${names.join(',')}; or --column ${names[0]}=1 gives a position`;
    return new InputError('the trace has no header', { place: `${options.file}:1`, hint });
  }

  return {
    take(lines) {
      const filled = lines.filter(({ text }) => text.trim());
      const examined = new Map<Line, EarlyLine>();
      const examineOnce = (line: Line): EarlyLine => {
        const known = examined.get(line) ?? examine(line, options);
        examined.set(line, known);
        return known;
      };
      for (const [at, line] of filled.entries()) {
        if (line.number > MAX_PREAMBLE_LINES) throw noHeader();
        const start = startAt(examineOnce(line), () => filled.slice(at + 1, at + 1 + REACH).map(examineOnce));
        if (start) return { ...start, lines: [...start.lines, ...lines.slice(lines.indexOf(line) + 1)] };
        remember(examineOnce(line));
      }
      // Rows have begun, so no header is coming; a process that waits for an answer must hear so now.
      if (isNumbers(above[0])) throw noHeader();
      return undefined;
    },
    end() {
      if (nearest && missingFrom(nearest, options) !== undefined) throw noHeader();
    },
  };
}

const nextRow = (lines: readonly EarlyLine[]): Split | undefined => lines.find(({ row }) => row)?.row;

const isNumbers = (line: EarlyLine | undefined): line is RowLine =>
  line?.row !== undefined && /^\W*\d/.test(line.text) && looksLikeData(line.row.cells);

function headless({ text }: Line, { delimiter, cells }: Split): Header {
  const headings = cells.slice(0, marginOf({ delimiter, text }) ? -1 : undefined).map(() => '');
  return { line: undefined, text, delimiter, headings, named: new Map() };
}
