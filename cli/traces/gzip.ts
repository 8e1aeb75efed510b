import { finished } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { InputError, messageOf } from '../exit.js';

/** A slice is unpacked whole, to at most a thousand times its size. */
const SLICE_BYTES = 16 * 1024;

/** The bytes of a trace, unpacked if they start as gzip does. */
export async function* unpacked(chunks: AsyncIterable<Uint8Array>, file: string): AsyncIterable<Uint8Array> {
  let head: Uint8Array | undefined = new Uint8Array();
  let gunzip: ReturnType<typeof createUnpacker> | undefined;
  for await (const chunk of chunks) {
    const bytes: Uint8Array = head ? Buffer.concat([head, chunk]) : chunk;
    if (head && bytes[0] === 0x1f && bytes[1] === 0x8b) gunzip = createUnpacker(file);
    head = head && bytes.length < 2 ? bytes : undefined;
    if (!gunzip && !head) yield bytes;
    for (let at = 0; gunzip && at < bytes.length; at += SLICE_BYTES)
      yield* gunzip(bytes.subarray(at, at + SLICE_BYTES));
  }
  if (head) yield head;
  if (gunzip) yield* gunzip();
}

/** Call it with nothing at the end. A piped stream would drop the rows that it still held when it met damage. */
function createUnpacker(file: string): (slice?: Uint8Array) => AsyncIterable<Uint8Array> {
  const stream = createGunzip({ chunkSize: 64 * 1024 });
  const ready: Uint8Array[] = [];
  let failure: InputError | undefined;
  let wake = (): void => {};
  stream.on('data', (chunk: Uint8Array) => ready.push(chunk));
  const stopped = finished(stream).catch((error: NodeJS.ErrnoException) => {
    const cause = error.code === 'Z_BUF_ERROR' ? 'is cut short' : `is damaged: ${messageOf(error)}`;
    failure = new InputError(`this gzip file ${cause}`, { place: file });
    wake();
  });
  return async function* (slice) {
    if (!slice) stream.end();
    if (!slice || failure) await stopped;
    else {
      await new Promise<void>((resolve) => {
        wake = resolve;
        stream.write(slice, () => resolve());
      });
    }
    yield* ready.splice(0);
    if (failure) throw failure;
  };
}
