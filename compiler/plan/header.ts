import type { Addresses } from '../abi/interface.js';
import { planesOf } from '../belief/rows/lanes/lane-shape.js';
import { alignUp } from '../belief/rows/layout.js';
import type { Cell } from '../core/cells.js';
import type { Table } from '../ir/expression.js';
import { valuesOf, within } from '../ir/interval.js';

// The first words of memory are fixed, and runtime-as/addresses.ts has the same.
const LINE = 4;
const CAUSE = 8;
const BUDGET = 12;
const RUNS = 16;
const RUNS_BYTES = 8 * 128;

/** How `belief` finds one watched variable at one rest: see runtime-as/belief.ts. */
export const WATCH_WORDS = 7;

export interface Contents {
  readonly readings: number;
  readonly outputs: number;
  readonly watches: number;
  readonly rests: number;
  readonly factors: number;
  /** The known cells that outlive a step. */
  readonly persistent: readonly Cell[];
  readonly tables: ReadonlySet<Table>;
}

/** All of memory below the index and the rows. */
export interface Header {
  readonly addresses: Omit<Addresses, 'rows' | 'notes'>;
  readonly persistent: ReadonlyMap<Cell, number>;
  /** Where the constant data may start, and must have ended. */
  readonly data: number;
  readonly end: number;
}

export function layOutHeader(contents: Contents): Header {
  let next = RUNS + RUNS_BYTES;
  const take = (bytes: number): number => {
    next += bytes;
    return next - bytes;
  };
  const [readings, present] = [take(4 * contents.readings), take(4 * contents.readings)];
  const state = next;
  const [rest, outputs, factors] = [take(4), take(4 * contents.outputs), take(8 * contents.factors)];
  const persistent = new Map(contents.persistent.map((cell) => [cell, take(4)]));
  const stateBytes = next - state;
  const data = alignUp(next, 16);
  const watchBytes = 4 * WATCH_WORDS * contents.watches * (contents.rests + 1);
  const tableBytes = [...contents.tables].map(
    (table) => table.values.length * entryTypeOf(table).bytes + (planesOf(table) ?? 0) * planeBytesOf(table) + 64,
  );
  return {
    addresses: {
      line: LINE,
      cause: CAUSE,
      budget: BUDGET,
      runs: RUNS,
      readings,
      present,
      state,
      stateBytes,
      rest,
      outputs,
      factors,
      factorCount: contents.factors,
    },
    persistent,
    data,
    end: tableBytes.reduce((a, b) => a + b, data + watchBytes + 64),
  };
}

export function entryTypeOf(table: Table): { type: 'i8' | 'i16' | 'i32'; bytes: number } {
  const fits = (bits: bigint): boolean => within(valuesOf(table), { low: -(2n ** bits), high: 2n ** bits - 1n });
  return fits(7n) ? { type: 'i8', bytes: 1 } : fits(15n) ? { type: 'i16', bytes: 2 } : { type: 'i32', bytes: 4 };
}

/** One bit for each entry, and a spare word so that any 64 of them can be loaded. */
export const planeBytesOf = (table: Table): number => 8 * (Math.ceil(table.values.length / 64) + 1);
