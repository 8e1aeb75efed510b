import { csv } from './csv/format.js';
import { unpacked } from './gzip.js';
import { jsonLines } from './json/format.js';
import { readLines } from './lines.js';
import type { Format, Row, TraceOptions } from './row.js';

export const STANDARD_INPUT = '<stdin>';

/** Gives the rows in batches, each as much as has arrived: answer one batch before asking for the next. */
export async function* readTrace(
  chunks: AsyncIterable<Uint8Array>,
  options: TraceOptions,
): AsyncIterable<Iterable<Row>> {
  const table = csv(options);
  const { file, maxLineLength } = options;
  let format: Format | undefined = /\.(jsonl|ndjson|json)(\.gz)?$/i.test(file) ? jsonLines(options) : undefined;
  try {
    for await (const lines of readLines(unpacked(chunks, file), file, maxLineLength)) {
      // Comments settle nothing, though one may be a CSV header.
      const telling = format ? undefined : lines.find(({ text }) => !/^\s*($|#|\/\/)/.test(text));
      if (telling) format = isJson(telling.text, file) ? jsonLines(options) : table;
      yield (format ?? table).rows(lines);
    }
    format?.end();
  } finally {
    (format ?? table).close();
  }
}

const isJson = (text: string, file: string): boolean => /^\s*(\{|\[\s*(\{|$))/.test(text) && !/\.[ct]sv$/i.test(file);
