import type { PendingReading } from '../../compiler/ir/engine.js';
import type { InputError } from '../exit.js';
import type { Decimal, DecimalMark } from './decimal.js';
import type { Line } from './lines.js';

export interface TraceSettings {
  /** For messages; its extension, if it has one, settles the format. */
  readonly file: string;
  /** Every reading that the program takes. */
  readonly names: readonly string[];
  readonly columns: ReadonlyMap<string, string>;
  readonly scales: ReadonlyMap<string, Decimal>;
  readonly decimal: DecimalMark | undefined;
  readonly blankLines: 'skip' | 'missed' | undefined;
  readonly maxLineLength: number;
}

export interface TraceOptions extends TraceSettings {
  /** The readings of the first step, by which a header is known. */
  readonly first: readonly PendingReading[];
}

/** One step's worth of a trace, not yet converted: which cells matter depends on where the controller rests. */
export interface Row {
  readonly line: number;
  /** Undefined when there is no such column or key. Throws an `InputError` if the row is malformed. */
  cell(name: string): Cell | undefined;
  /** The error for a reading that has no cell. */
  lacks(name: string): InputError;
}

export interface Cell {
  readonly text: string;
  /** `column 2 ("altitude")`. */
  readonly label: string;
  /** How to read `1,234` and `1.234`, if the file shows. */
  readonly mark: DecimalMark | undefined;
}

export interface Format {
  rows(lines: readonly Line[]): Iterable<Row>;
  /** Throws if the text stopped too soon. */
  end(): void;
}

export const columnOf = (name: string, options: TraceOptions): string => options.columns.get(name) ?? name;

/** A name without the differences that do not matter: letter case, padding and the form of accents. */
export const fold = (name: string): string =>
  name
    .normalize('NFKC')
    .replace(/\p{Cf}/gu, '')
    .trim()
    .replace(/\s+/g, ' ')
    .toLowerCase();

/** Where a reading is among some column names: the exact matches, or failing that the loose ones. */
export function findColumn(headings: readonly string[], name: string, options: TraceOptions): number[] {
  const wanted = columnOf(name, options);
  const where = (test: (heading: string) => boolean): number[] =>
    headings.flatMap((heading, index) => (test(heading) ? [index] : []));
  const exact = where((heading) => heading.trim() === wanted);
  if (exact.length > 0) return exact;
  // A program may read both `x` and `X`.
  const claimed = (heading: string): boolean => options.names.some((each) => columnOf(each, options) === heading);
  const folded = fold(wanted);
  return where((heading) => fold(heading) === folded && !claimed(heading.trim()));
}

/** A row that can only say what is wrong with it. Rows after it may be fine. */
export function brokenRow(line: number, error: InputError): Row {
  return {
    line,
    cell() {
      throw error;
    },
    lacks: () => error,
  };
}
