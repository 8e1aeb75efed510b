// Stands in for cli/traces/gzip.ts. A packed file passes through, and the decoder then says to unpack it.
import type * as gzip from '../../cli/traces/gzip.js';

export const unpacked: typeof gzip.unpacked = (chunks) => chunks;
