import { createReadStream, fstatSync, openSync } from 'node:fs';
import { fileError } from '../files.js';
import { csv } from './csv/format.js';
import { unpacked } from './gzip.js';
import { jsonLines } from './json/format.js';
import { readLines } from './lines.js';
import type { Format, Row, TraceOptions } from './row.js';

export const STANDARD_INPUT = '<stdin>';

/** Opens the file now, so that a wrong path is reported before any slow work. Nothing is read until asked for. */
export function openTrace(path: string | undefined): AsyncIterable<Uint8Array> {
  const isFile = path !== undefined && path !== '-';
  let fd: number | undefined;
  try {
    fd = isFile ? openSync(path, 'r') : undefined;
    if (fd !== undefined && fstatSync(fd).isDirectory()) throw { code: 'EISDIR' };
  } catch (error) {
    throw fileError('read', path ?? STANDARD_INPUT, error);
  }
  return (async function* () {
    try {
      yield* fd === undefined ? process.stdin : createReadStream('', { fd });
    } catch (error) {
      throw fileError('read', isFile ? path : STANDARD_INPUT, error);
    }
  })();
}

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
