import { InputError } from '../exit.js';
import { quote } from '../terminal.js';
import type { Line } from './lines.js';
import { brokenRow, columnOf, type Format, findColumn, type Row, type TraceOptions } from './row.js';

type JsonObject = Record<string, unknown>;

const NOTHING = /^\s*($|#|\/\/)/;
const EXAMPLE = 'each line is one object, such as {"radar": 7990}';

export function jsonLines(options: TraceOptions): Format {
  const labels = new Map(options.names.map((name) => [name, `key ${quote(columnOf(name, options))}`]));

  function toRow({ text, number }: Line): Row {
    const refuse = (message: string, hint?: string): InputError =>
      new InputError(message, { place: `${options.file}:${number}`, hint });
    const object = parseObject(text.trim()) ?? parseObject(quoteNonNumbers(text.trim()));
    if (!object && /^\s*(\[|\{\s*$)/.test(text)) {
      const hint = `${EXAMPLE}; jq -c converts a JSON document to that`;
      throw refuse('this is not JSON Lines: a value is a list, or spans several lines', hint);
    }
    if (!object) return brokenRow(number, refuse(`${quote(text.trim())} is not a valid JSON object`, EXAMPLE));

    function member(record: JsonObject, name: string): unknown {
      const key = columnOf(name, options);
      if (Object.hasOwn(record, key)) {
        if (hasKeyTwice(text, key)) throw refuse(`the key ${quote(key)} comes twice`);
        return record[key];
      }
      const keys = Object.keys(record);
      const found = findColumn(keys, name, options).map((index) => keys[index] ?? '');
      if (found.length > 1) throw refuse(`${name} could be ${found.map(quote).join(' or ')}`);
      if (found[0] !== undefined) return record[found[0]];
      const [, array, index] = /^(.+)\[(\d+)\]$/.exec(key) ?? [];
      const elements = array === undefined ? undefined : member(record, array);
      return Array.isArray(elements) ? elements[Number(index)] : undefined;
    }

    return {
      line: number,
      cell(name) {
        const value = member(object, name);
        if (value === undefined) return undefined;
        const label = labels.get(name) ?? name;
        if (typeof value === 'object' && value !== null) throw refuse(`${label}: a list or an object is not a number`);
        const written = String(value).trim();
        return { text: written, label, mark: typeof value === 'string' ? markOfString(written) : '.' };
      },
      lacks(name) {
        const keys = Object.keys(object).slice(0, 12).map(quote).join(', ') || 'no keys';
        const hint = `this line has ${keys}; --column ${name}=KEY reads it from another key`;
        return refuse(`there is no key ${quote(columnOf(name, options))}, and the step needs ${name}`, hint);
      },
    };
  }

  const markOfString = (text: string): '.' | ',' | undefined =>
    options.decimal ?? (text.includes(',') ? undefined : '.');

  return {
    *rows(lines) {
      for (const line of lines) if (!NOTHING.test(line.text)) yield toRow(line);
    },
    end() {},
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

/** Python writes NaN and Infinity bare, which JSON does not allow. */
const quoteNonNumbers = (text: string): string =>
  text.replace(/"[^"\\]*(?:\\.[^"\\]*)*(?:"|$)|NaN|-?Infinity/g, (token) => (token[0] === '"' ? token : `"${token}"`));

/** `JSON.parse` would silently keep the last. `text` is a valid object. */
function hasKeyTwice(text: string, key: string): boolean {
  const quoted = `"${key}"`;
  if (text.indexOf(quoted) === text.lastIndexOf(quoted)) return false;
  let depth = 0;
  let count = 0;
  for (const [token, string, colon] of text.matchAll(/("[^"\\]*(?:\\.[^"\\]*)*")\s*(:)?|[{}]/g)) {
    if (string === undefined) depth += token === '{' ? 1 : -1;
    else if (depth === 1 && colon && string === quoted) count++;
  }
  return count > 1;
}
