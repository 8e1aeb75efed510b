import { createDecoder } from '../encoding.js';
import { InputError } from '../exit.js';

export interface Line {
  readonly text: string;
  /** From 1. */
  readonly number: number;
}

function lineTooLong(place: string, limit: number): InputError {
  const hint = 'raise the limit with --max-line-length';
  return new InputError(`this line is longer than the limit of ${limit} characters`, { place, hint });
}

/** Gives the lines that each chunk completes, without waiting for the next. LF, CRLF and CR all end a line. */
export async function* readLines(
  chunks: AsyncIterable<Uint8Array>,
  file: string,
  limit: number,
): AsyncIterable<Line[]> {
  const decode = createDecoder(file);
  let partial = '';
  let count = 0;
  let afterReturn = false;
  for await (const chunk of chunks) {
    const text = decode(chunk);
    if (!text) continue;
    const pieces = text.slice(afterReturn && text.startsWith('\n') ? 1 : 0).split(/\r{0,2}\n|\r/);
    afterReturn = text.endsWith('\r');
    pieces[0] = partial + pieces[0];
    const overlong = pieces.findIndex((piece) => piece.length > limit);
    partial = pieces.at(-1) ?? '';
    // With no overlong line the index is -1, which leaves out just the unfinished one.
    yield pieces.slice(0, overlong).map((piece) => ({ text: piece, number: ++count }));
    if (overlong >= 0) throw lineTooLong(`${file}:${count + 1}`, limit);
  }
  // DOS programs end a file with Ctrl-Z.
  partial = (partial + decode()).replace('\x1a', '');
  if (partial) yield [{ text: partial, number: count + 1 }];
}
