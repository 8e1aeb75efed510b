import { createReadStream, fstatSync, openSync } from 'node:fs';
import { fileError } from '../files.js';
import { STANDARD_INPUT } from './read.js';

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
