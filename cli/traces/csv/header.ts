import { InputError } from '../exit.js';
import { quote } from '../terminal.js';
import { NO_DELIMITER, splitCells } from './csv-records.js';
import type { Line } from './lines.js';
import { columnOf, findColumn, fold, type TraceOptions } from './row.js';

export interface Header {
  readonly line: number;
  readonly delimiter: string;
  readonly headings: readonly string[];
  /** For each reading that has any, the columns that bear its name. */
  readonly columns: ReadonlyMap<string, readonly number[]>;
}

const DELIMITERS = [',', ';', '\t', '|'];

export const isNumeric = (cell: string): boolean => /^([+-]?[\d.,]+(e[+-]?\d+)?|true|false)$/i.test(cell);

/** Reads a line as a header, with the delimiter that finds the most readings in it, or else the most columns. */
export function asHeader(line: Line, options: TraceOptions): Header {
  const text = line.text.replace(/^\s*(#+|%|\/\/) */, '');
  const readings = DELIMITERS.map((delimiter) => {
    const cells = splitCells(text, delimiter);
    const headings = Array.isArray(cells) ? cells : text.split(delimiter).map((cell) => cell.trim());
    const columns = options.names.map((name) => [name, findColumn(headings, name, options)] as const);
    return {
      line: line.number,
      delimiter: headings.length > 1 ? delimiter : NO_DELIMITER,
      headings,
      columns: new Map(columns.filter(([, found]) => found.length > 0)),
    };
  });
  return readings.reduce((best, next) =>
    (next.columns.size - best.columns.size || next.headings.length - best.headings.length) > 0 ? next : best,
  );
}

export function looksLikeData({ headings }: Header): boolean {
  const filled = headings.filter(Boolean);
  return filled.length > 0 && 2 * filled.filter(isNumeric).length >= filled.length;
}

/** The readings that a header must have and lacks: those of the first step, and any that `--column` names. */
export function missingFrom(header: Header, options: TraceOptions): string[] {
  const required = options.first.filter(({ optional }) => !optional).map(({ name }) => name);
  const missing = [...new Set([...required, ...options.columns.keys()])].filter((name) => !header.columns.has(name));
  return missing.length > 0 || header.columns.size > 0 ? missing : options.names.slice(0, 1);
}

export function missingColumn(header: Header, name: string, options: TraceOptions): InputError {
  const wanted = columnOf(name, options);
  const headings = header.headings.filter(Boolean);
  const letters = (text: string): string => fold(text).replace(/[^\p{L}\d]/gu, '');
  const near = headings.find((heading) => letters(heading).includes(letters(wanted)));
  const listed = `${headings.slice(0, 20).map(quote).join(', ')}${headings.length > 20 ? ', ...' : ''}`;
  const fix = near ? `did you mean --column ${quote(`${name}=${near}`)}?` : `--column ${name}=COLUMN names another`;
  return new InputError(`there is no column ${quote(wanted)}`, {
    place: `${options.file}:${header.line}`,
    hint: `the header has ${listed}; ${fix}`,
  });
}
