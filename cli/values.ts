// Parsers for the values of flags. Each takes the flag's name, for its message, and returns a yargs `coerce`.
import { InputError } from './exit.js';
import { quote } from './terminal.js';

/** yargs gives a list when a flag is repeated. */
type Given = string | string[];

const all = (given: Given): string[] => [given].flat().map(String);
export const last = (given: Given): string => all(given).at(-1) ?? '';

export const badValue = (flag: string, text: string, wanted: string): InputError =>
  new InputError(`--${flag} takes ${wanted}, not ${quote(text)}`);

export const pathValue =
  (flag: string) =>
  (given: Given): string => {
    if (!last(given)) throw badValue(flag, '', 'a path');
    return last(given);
  };

export function parseInteger(text: string, least: number, most: number): number | undefined {
  const value = /^[+-]?\d[\d_]*(e\d+)?$/.test(text.trim()) ? Number(text.replaceAll('_', '')) : Number.NaN;
  return least <= value && value <= most ? value : undefined;
}

export const parseInt32 = (text: string): number | undefined => parseInteger(text, -(2 ** 31), 2 ** 31 - 1);

export const integer =
  (flag: string, least: number, most = Number.MAX_SAFE_INTEGER) =>
  (given: Given): number => {
    const value = parseInteger(last(given), least, most);
    const range = most === Number.MAX_SAFE_INTEGER ? `${least} or more` : `${least} to ${most}`;
    if (value === undefined) throw badValue(flag, last(given), `a whole number, ${range}`);
    return value;
  };

export const oneOf =
  <const Choice extends string>(flag: string, choices: readonly Choice[]) =>
  (given: Given): Choice => {
    const choice = choices.find((each) => each === last(given));
    if (!choice) throw badValue(flag, last(given), `${choices.slice(0, -1).join(', ')} or ${choices.at(-1)}`);
    return choice;
  };

/** `--watch a,b --watch c`. */
export const list = (given: Given): string[] =>
  all(given)
    .flatMap((text) => text.split(','))
    .map((item) => item.trim())
    .filter(Boolean);

/** `--scale a=10 --scale b=2`, or `--scale a=10,b=2`. */
export const pairs =
  <Value>(flag: string, example: string, parse: (text: string) => Value | undefined) =>
  (given: Given): Map<string, Value> => {
    const items = all(given).flatMap((text) => text.split(/,(?=\s*[\p{L}_][\p{L}\d_]*(?:\[\d+\])?=)/u));
    const entries = items.map((item) => {
      const [, name, text = ''] = /^\s*([^=\s]+)\s*=(.+)$/s.exec(item) ?? [];
      const value = name === undefined ? undefined : parse(text.trim());
      if (name === undefined || value === undefined) throw badValue(flag, item, `a pair such as ${example}`);
      return [name, value] as const;
    });
    return new Map(entries);
  };

function quantity(text: string, units: Readonly<Record<string, number>>): number {
  const [, amount, unit = ''] = /^(\d+\.?\d*|\.\d+)\s*(\S*)$/.exec(text.trim().toLowerCase()) ?? [];
  return Number(amount) * (Object.hasOwn(units, unit) ? (units[unit] ?? 0) : Number.NaN);
}

const [KIB, MIB, GIB] = [2 ** 10, 2 ** 20, 2 ** 30];
const BYTES = { '': 1, b: 1, k: KIB, kib: KIB, kb: 1e3, m: MIB, mib: MIB, mb: 1e6, g: GIB, gib: GIB, gb: 1e9 };
const NANOSECONDS = { ns: 1, us: 1e3, µs: 1e3, μs: 1e3, ms: 1e6, s: 1e9 };
const MILLISECONDS = { '': 1000, ms: 1, s: 1000, m: 60_000, min: 60_000, h: 3_600_000 };

export const bytes =
  (flag: string) =>
  (given: Given): number => {
    const value = Math.ceil(quantity(last(given), BYTES));
    if (!(value > 0)) throw badValue(flag, last(given), 'a size, such as 256KiB or 4MiB');
    return value;
  };

export const nanoseconds =
  (flag: string) =>
  (given: Given): number => {
    const value = quantity(last(given), NANOSECONDS);
    if (!(value > 0)) throw badValue(flag, last(given), 'a time with its unit, such as 10ms, 50us or 1s');
    return value;
  };

export const milliseconds =
  (flag: string) =>
  (given: Given): number => {
    const value = quantity(last(given), MILLISECONDS);
    if (!(value > 0 && value <= 240 * MILLISECONDS.h))
      throw badValue(flag, last(given), 'a time up to 240h, such as 30 (seconds), 500ms or 5m');
    return value;
  };
