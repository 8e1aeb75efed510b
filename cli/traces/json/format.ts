import { InputError } from '../../exit.js';
import { quote } from '../../terminal.js';
import { choices, columnOf } from '../columns.js';
import type { Line } from '../lines.js';
import { brokenRow, type Format, type Row, type TraceOptions } from '../row.js';
import { watchAbsentKeys } from './absent-keys.js';
import { leavesOf, pathTo, repeatedKey, valueAt } from './paths.js';

type JsonObject = Record<string, unknown>;

const NOTHING = /^\s*($|#|\/\/)/;
const EXAMPLE = 'each line is one object, such as {"radar": 7990}';

export function jsonLines(options: TraceOptions): Format {
  const labels = new Map(options.names.map((name) => [name, `key ${quote(columnOf(name, options))}`]));
  const absent = watchAbsentKeys(options);

  function toRow({ text, number }: Line): Row {
    const refuse = (message: string, hint?: string): InputError =>
      new InputError(message, { place: `${options.file}:${number}`, hint });
    const object = parseObject(text.trim()) ?? parseObject(quoteNonNumbers(text.trim()));
    if (!object && /^\s*(\[|\{\s*$)/.test(text)) {
      const hint = `${EXAMPLE}; jq -c converts a JSON document to that`;
      throw refuse('this is not JSON Lines: a value is a list, or spans several lines', hint);
    }
    if (!object) return brokenRow(number, refuse(`${quote(text.trim())} is not a valid JSON object`, EXAMPLE));

    return {
      line: number,
      cell(name) {
        const path = pathTo(object, columnOf(name, options), options, (keys) =>
          refuse(`${name} could be ${keys.map(quote).join(' or ')}`),
        );
        if (!path) return undefined;
        absent.found(name);
        const twice = repeatedKey(text, path);
        if (twice !== undefined) throw refuse(`the key ${quote(twice)} comes twice`);
        const value = valueAt(object, path);
        const label = labels.get(name) ?? name;
        if (typeof value === 'object' && value !== null) {
          const [inner] = leavesOf(value, columnOf(name, options));
          const hint = inner && `--column ${quote(`${name}=${inner}`)} reads a part of it`;
          throw refuse(`${label}: a list or an object is not a number`, hint);
        }
        // An enum may have a name that reads as `null`.
        if (value === null && options.measures.has(name)) return { text: '', label, mark: '.' };
        if (typeof value === 'string') return { text: value.trim(), label, mark: markOfString(value) };
        // An offset brings out the digits that a double loses, as of a time in nanoseconds.
        const needsDigits = typeof value === 'number' && (options.offsets.has(name) || !Number.isFinite(value));
        return {
          text: String(needsDigits ? valueAt(parseObject(quoteNumbers(text.trim())), path) : value),
          label,
          mark: '.',
        };
      },
      lacks(name) {
        const message = `there is no key ${quote(columnOf(name, options))}, and the step needs ${name}`;
        return refuse(message, choices('this line', leavesOf(object), name, options));
      },
      miss: (name) => absent.missed(name, object),
    };
  }

  const markOfString = (text: string): '.' | ',' | undefined =>
    options.decimal ?? (text.includes(',') ? undefined : '.');

  return {
    *rows(lines) {
      for (const line of lines) if (!NOTHING.test(line.text)) yield toRow(line);
    },
    end() {},
    close: absent.warn,
  };
}

function parseObject(text: string): JsonObject | undefined {
  try {
    const value: unknown = JSON.parse(text);
    return typeof value === 'object' && value !== null && !Array.isArray(value) ? (value as JsonObject) : undefined;
  } catch {
    return undefined;
  }
}

const STRING = /"[^"\\]*(?:\\.[^"\\]*)*(?:"|$)/.source;
const quoting = (bare: RegExp): ((text: string) => string) => {
  const tokens = new RegExp(`${STRING}|${bare.source}`, 'g');
  return (text) => text.replace(tokens, (token) => (token[0] === '"' ? token : `"${token}"`));
};

/** Python writes NaN and Infinity bare, which JSON does not allow. */
const quoteNonNumbers = quoting(/NaN|-?Infinity/);
const quoteNumbers = quoting(/NaN|-?Infinity|-?\d[\d.eE+-]*/);
