import { alignUp, type Layout } from '../belief/rows/layout.js';
import { DEFAULT_MEMORY_BYTES } from '../ir/engine.js';
import { BackendError } from './backend-error.js';

export const PAGE_BYTES = 65536;
/** Addresses are compared as signed numbers by some hosts. */
const MAX_MEMORY_BYTES = 2046 * 2 ** 20;
const MAX_DIRECT_BITS = 18;
const MIN_HASH_SLOTS = 64;
const MAX_INDEX_SHARE = 0.4;
export const NOTE_CAPACITY = 65536;

export interface Demand {
  readonly layout: Layout;
  readonly banks: number;
  /** Possibly far more than any memory holds. */
  readonly rowBound: number;
}

export interface Storage {
  /** Whether keys index a table directly, or are hashed. */
  readonly index: 'direct' | 'hash';
  readonly address: number;
  readonly capacity: number;
  readonly bankBytes: number;
}

export interface MemoryMap {
  /** One index serves every factor, since it is needed only while rows are being written. */
  readonly index: number;
  readonly hashSlots: number;
  readonly rows: number;
  readonly storage: readonly Storage[];
  /** 0 if the program writes none. */
  readonly notes: number;
  readonly bytes: number;
}

/** Gives each factor the rows that it can need, and shares what is left among those that can need more than there is. */
export function mapMemory(
  demands: readonly Demand[],
  fixedBytes: number,
  requested: number | undefined,
  allowDirect: boolean,
): MemoryMap {
  const wanted = requested ?? Math.max(DEFAULT_MEMORY_BYTES, alignUp(2 * fixedBytes, PAGE_BYTES));
  if (wanted > MAX_MEMORY_BYTES)
    throw new BackendError('a controller can have at most 2046 MiB of memory; lower --memory');
  const limit = Math.floor(wanted / PAGE_BYTES) * PAGE_BYTES;
  const index = alignUp(fixedBytes, 16);
  const directBytes = ({ layout }: Demand): number => 4 * 2 ** layout.keyBits;
  const isDirect = (demand: Demand): boolean =>
    allowDirect && demand.layout.keyBits <= MAX_DIRECT_BITS && directBytes(demand) <= limit / 8;
  const hashed = demands.map((demand) => !isDirect(demand));
  const directIndex = demands.filter(isDirect).reduce((most, demand) => Math.max(most, directBytes(demand)), 0);

  const roomy = shareRows(demands, limit - index - directIndex);
  // A factor that may run out anyway gives up some rows for its index.
  const slotsFor = ({ rowBound }: Demand, rows: number): number =>
    Math.max(MIN_HASH_SLOTS, rows < rowBound ? 0.7 * rows : 2 * rows);
  const slotsWanted = demands.map((demand, at) => (hashed[at] ? slotsFor(demand, roomy[at] ?? 0) : 0));
  const mostSlots = slotsWanted.reduce((a, b) => Math.max(a, b), 0);
  let hashSlots = mostSlots > 0 ? 2 ** Math.ceil(Math.log2(mostSlots)) : 0;
  while (hashSlots > MIN_HASH_SLOTS && 4 * hashSlots > MAX_INDEX_SHARE * (limit - index)) hashSlots /= 2;
  let address = alignUp(index + Math.max(directIndex, 4 * hashSlots), 16);
  const rows = address;

  const storage = shareRows(demands, limit - rows).map((share, at): Storage => {
    const { layout, banks } = demands[at] as Demand;
    const capacity = hashed[at] ? Math.min(share, 0.75 * hashSlots) : share;
    const place = {
      index: hashed[at] ? 'hash' : 'direct',
      address,
      capacity,
      bankBytes: capacity * layout.rowBytes,
    } as const;
    address = alignUp(address + banks * place.bankBytes, 8);
    return place;
  });
  if (address > limit || storage.some(({ capacity }) => capacity < 1)) {
    const least = alignUp(
      rows + demands.reduce((sum, { layout, banks }) => sum + banks * layout.rowBytes + 8, 0),
      PAGE_BYTES,
    );
    throw new BackendError(`this controller needs at least ${least / 1024} KiB of memory; raise --memory`);
  }
  return { index, hashSlots, rows, storage, notes: 0, bytes: alignUp(address, PAGE_BYTES) };
}

/** Notes go past the end, so that a simulated controller has just the room that the real one has. */
export function withNotes(map: MemoryMap): MemoryMap {
  return { ...map, notes: map.bytes, bytes: alignUp(map.bytes + 16 * (1 + NOTE_CAPACITY), PAGE_BYTES) };
}

function shareRows(demands: readonly Demand[], bytes: number): number[] {
  const rowCost = ({ layout, banks }: Demand): number => layout.rowBytes * banks;
  const need = (demand: Demand): number => Math.min(demand.rowBound * rowCost(demand), Number.MAX_SAFE_INTEGER);
  const shares = new Map<Demand, number>();
  let left = bytes - 8 * demands.length;
  for (const demand of demands.toSorted((a, b) => need(a) - need(b))) {
    const rows = Math.max(
      0,
      Math.min(demand.rowBound, Math.floor(left / (demands.length - shares.size) / rowCost(demand))),
    );
    shares.set(demand, rows);
    left -= rows * rowCost(demand);
  }
  return demands.map((demand) => shares.get(demand) ?? 0);
}
