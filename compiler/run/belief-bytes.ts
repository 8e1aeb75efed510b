import type { Addresses } from '../abi/interface.js';

/** Gives the size of a controller's state at its present rest: the known part and every factor. */
export function beliefBytesIn(memory: ArrayBuffer, { factors, factorCount, stateBytes }: Addresses): () => number {
  const extents = new Uint32Array(memory, factors, 2 * factorCount);
  return () => {
    let bytes = stateBytes;
    for (let at = 0; at < extents.length; at += 2) bytes += (extents[at + 1] ?? 0) - (extents[at] ?? 0);
    return bytes;
  };
}
