// Finds a reading in a JSON object by a name such as `data.legs[1]`.
import { findName } from '../columns.js';
import type { TraceSettings } from '../row.js';

/** The keys and indices that lead to a value. */
export type Path = readonly string[];

const MAX_LEAVES = 200;
const MAX_LEAF_DEPTH = 6;

const isContainer = (value: unknown): value is Record<string, unknown> => typeof value === 'object' && value !== null;

/** A key may itself hold dots and brackets, so the longest that is there wins. */
export function pathTo(
  value: unknown,
  wanted: string,
  options: TraceSettings,
  ambiguous: (keys: string[]) => Error,
): Path | undefined {
  if (!isContainer(value)) return undefined;
  for (let end = wanted.length; end > 0; end--) {
    if (end < wanted.length && wanted[end] !== '.' && wanted[end] !== '[') continue;
    const [key, ...others] = keysFor(value, wanted.slice(0, end), options);
    if (key === undefined) continue;
    if (others.length > 0) throw ambiguous([key, ...others]);
    if (end === wanted.length || value[key] === null) return [key];
    const rest = pathTo(value[key], wanted.slice(end).replace(/^\./, ''), options, ambiguous);
    if (rest) return [key, ...rest];
  }
  return undefined;
}

function keysFor(container: object, name: string, options: TraceSettings): string[] {
  const index = /^\[?(\d+)\]?$/.exec(name)?.[1];
  if (Array.isArray(container)) return index !== undefined && Object.hasOwn(container, index) ? [index] : [];
  if (Object.hasOwn(container, name)) return [name];
  const keys = Object.keys(container);
  return findName(keys, index ?? name, options).map((at) => keys[at] ?? '');
}

export const valueAt = (root: unknown, path: Path): unknown =>
  path.reduce((value, key) => (isContainer(value) ? value[key] : undefined), root);

/** The names that `--column` could give for the first values within this one. */
export function leavesOf(root: unknown, rootName = ''): string[] {
  const leaves: string[] = [];
  function visit(value: unknown, name: string, depth: number): void {
    if (!isContainer(value) || depth === MAX_LEAF_DEPTH) return void leaves.push(name);
    for (const [key, inner] of Object.entries(value)) {
      if (leaves.length >= MAX_LEAVES) return;
      visit(inner, Array.isArray(value) ? `${name}[${key}]` : name ? `${name}.${key}` : key, depth + 1);
    }
  }
  visit(root, rootName, 0);
  return leaves;
}

/** A key on the path that its object has twice: `JSON.parse` would silently keep the last. `text` is a valid object. */
export function repeatedKey(text: string, path: Path): string | undefined {
  if (path.every((key) => text.indexOf(`"${key}"`) === text.lastIndexOf(`"${key}"`))) return undefined;
  /** For each open object its latest key, and for each open list its index. */
  const place: (string | number)[] = [];
  const seen = new Set<number>();
  for (const [token, string, colon] of text.matchAll(/("[^"\\]*(?:\\.[^"\\]*)*")\s*(:)?|[{}[\],]/g)) {
    const depth = place.length - 1;
    const current = place[depth];
    if (token === '{' || token === '[') place.push(token === '[' ? 0 : '');
    else if (token === '}' || token === ']') place.pop();
    else if (token === ',' && typeof current === 'number') place[depth] = current + 1;
    else if (string !== undefined && colon) {
      place[depth] = JSON.parse(string) as string;
      if (!place.every((step, at) => String(step) === path[at])) continue;
      if (seen.has(depth)) return path[depth];
      seen.add(depth);
    }
  }
  return undefined;
}
