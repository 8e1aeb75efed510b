/** A stretch of source text. Offsets count UTF-16 units; `line` and `column` are those of `start`, from 1. */
export interface Span {
  readonly start: number;
  readonly end: number;
  readonly line: number;
  readonly column: number;
  /** Absent in the program's own file. */
  readonly file?: ImportedFile;
}

export interface ImportedFile {
  readonly path: string;
  readonly text: string;
  /** The first `import` that named it. */
  readonly importedAt: Span;
}

/** For code that the compiler adds, and that cannot fail. */
export const NOWHERE: Span = { start: 0, end: 0, line: 0, column: 0 };

/** From the start of `first` to `end`, with none of the other fields that a token has. */
export function spanOf(first: Span, end = first.end): Span {
  const { start, line, column, file } = first;
  return file ? { start, end, line, column, file } : { start, end, line, column };
}

/** The text of a line, without its indent. */
export function spanOfLine(text: string, line: number): Span {
  let number = 0;
  for (const { index, 1: indent = '', 2: rest = '' } of text.matchAll(/([^\S\r\n]*)([^\r\n]*)(?:\r\n?|\n|$)/g)) {
    if (++number < line) continue;
    const start = index + indent.length;
    return line > 0 ? { start, end: start + rest.trimEnd().length, line, column: indent.length + 1 } : NOWHERE;
  }
  return NOWHERE;
}
