import { type DecimalMark, markShownBy } from '../decimal.js';
import type { TraceOptions } from '../row.js';

/** How many rows are searched for a number that shows the file's decimal mark. */
const SEARCHED_ROWS = 1000;

export interface DecimalMarks {
  learn(cells: readonly string[]): void;
  /** How to read `1,234` or `1.234` in this cell, if the file shows. */
  markFor(text: string, delimiter: string): DecimalMark | undefined;
}

export function createDecimalMarks({ decimal }: TraceOptions): DecimalMarks {
  const marks = new Set<DecimalMark>();
  let searched = 0;
  return {
    learn(cells) {
      if (searched++ >= SEARCHED_ROWS) return;
      for (const mark of cells.map(markShownBy)) if (mark) marks.add(mark);
    },
    markFor(text, delimiter) {
      if (decimal) return decimal;
      if (delimiter === ',' && !text.includes(',')) return marks.has(',') ? undefined : '.';
      if (marks.size > 0) return marks.size === 1 ? [...marks][0] : undefined;
      return delimiter === ';' || text.includes(',') ? undefined : '.';
    },
  };
}
