import type { Manifest } from './machine.js';
import { type Path, pathOf } from './names.js';

/** A pending reading, with the indices of its value and its presence among the memory's words. */
export interface ReadingSlot extends Path {
  readonly optional: boolean;
  readonly word: number;
  readonly presentWord: number;
}

/** For each rest, what it reads. */
export function readingSlots(manifest: Pick<Manifest, 'rests' | 'readings' | 'addresses'>): ReadingSlot[][] {
  const { readings, present } = manifest.addresses;
  return manifest.rests.map((rest) =>
    rest.pending.map((reading) => {
      const { name, key, index } = pathOf(manifest.readings[reading] as string);
      const optional = rest.optional.indexOf(reading) >= 0;
      return { name, key, index, optional, word: readings / 4 + reading, presentWord: present / 4 + reading };
    }),
  );
}

/** Throws a TypeError or RangeError that names the reading, unless the value suits it. */
export function writeReading(words: Int32Array, slot: ReadingSlot, value: unknown): void {
  if (typeof value === 'number' && (value | 0) === value) words[slot.word] = value;
  else if (value !== null || !slot.optional) throw readingError(slot, value);
  if (slot.optional) words[slot.presentWord] = value === null ? 0 : 1;
}

export function findReading(readings: unknown, slot: ReadingSlot): unknown {
  if (readings === null || readings === undefined) return undefined;
  const value = (readings as Record<string, unknown>)[slot.key];
  if (typeof value === 'number' && slot.index === undefined) return value;
  // What every object inherits, such as `constructor`, is no reading.
  if (slot.key in {} && Object.getOwnPropertyDescriptor(readings, slot.key) === undefined) return undefined;
  if (slot.index === undefined || value === undefined) return value;
  if (typeof value !== 'object' || value === null) {
    throw new TypeError(`reading ${slot.key} must be an array, not ${describeValue(value)}`);
  }
  return (value as unknown[])[slot.index];
}

function readingError(slot: ReadingSlot, value: unknown): Error {
  const subject = `reading ${slot.name}`;
  if (value === undefined) {
    return new TypeError(`${subject} is missing${slot.optional ? '; pass null if it was not taken' : ''}`);
  }
  if (typeof value !== 'number') return new TypeError(`${subject} must be a number, not ${describeValue(value)}`);
  if (Math.floor(value) !== value) return new RangeError(`${subject} must be an integer, not ${value}`);
  return new RangeError(`${subject} must be from -2147483648 to 2147483647, not ${value}`);
}

function describeValue(value: unknown): string {
  if (value === null) return 'null';
  if (typeof value === 'object') return Array.isArray(value) ? 'an array' : 'an object';
  return `a ${typeof value}`;
}
