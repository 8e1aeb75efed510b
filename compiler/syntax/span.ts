/** A stretch of source text. Offsets count UTF-16 units; `line` and `column` are those of `start`, from 1. */
export interface Span {
  readonly start: number;
  readonly end: number;
  readonly line: number;
  readonly column: number;
}

/** For code that the compiler adds, and that cannot fail. */
export const NOWHERE: Span = { start: 0, end: 0, line: 0, column: 0 };
