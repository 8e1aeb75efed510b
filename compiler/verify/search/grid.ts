import type { Random } from '../../simulate/random.js';
import { anyOf } from './habits.js';

/** A rest that some run has reached. */
export interface Position {
  /** The true value of each variable that tells one state from another. */
  readonly state: readonly number[];
  /** How far each is from the middle of the belief, which is what misleads a controller. */
  readonly errors: readonly number[];
  /** One for each open part of a claim. */
  readonly margins: readonly number[];
}

/** One way to tell which positions are alike, and which of two such is the better. */
export interface Grid {
  cellOf(position: Position): number;
  /** Lower is better. */
  score(position: Position): number;
}

/** Gives from -1 to 1 over the positions seen so far. */
interface Axis {
  readonly at: (position: Position) => number;
  /** How many values it has taken. */
  readonly count: number;
}

const MAX_AXES = 3;
const MAX_MODES = 2;
const MAX_MODE_VALUES = 5;
const MAX_ERRORS = 2;
const ERROR_CUTS = 2.5;
/** The share of the positions, nearest to the edge first, that a grid of boxes is fitted to. */
const FOCUSES = [0.2, 0.5];
const LEAST_FOCUS = 200;

function axesOf(seen: readonly Position[], kind: 'state' | 'errors', random: Random): Axis[] {
  const axes = (seen[0]?.[kind] ?? []).map((_, index) => {
    const values = seen.map((each) => each[kind][index] as number);
    const [low, high] = [Math.min(...values), Math.max(...values)];
    const at = (position: Position): number => (2 * (position[kind][index] as number) - low - high) / (high - low);
    return { at, count: new Set(values).size, order: random() };
  });
  return axes.filter(({ count }) => count > 1).sort((a, b) => a.order - b.order);
}

const hashed = (hash: number, coordinate: number): number =>
  (Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d) + Math.floor(coordinate)) | 0;

/** Cells that are boxes, each aiming for the edge of a claim. They find a way round an obstacle. */
export function boxes(seen: readonly Position[], cells: number, random: Random): Grid {
  const part = anyOf([...(seen[0]?.margins.keys() ?? [])], random);
  const byMargin = seen.toSorted((a, b) => (a.margins[part] ?? 0) - (b.margins[part] ?? 0));
  // Runs that wander off for ever would otherwise leave all that is near the edge in one cell.
  const all = axesOf(byMargin.slice(0, Math.max(LEAST_FOCUS, seen.length * anyOf(FOCUSES, random))), 'state', random);
  const axes = [...modesIn(all), ...quantitiesIn(all)];
  const cuts = Math.max(3, (cells / 3) ** (1 / Math.max(2, quantitiesIn(all).length)) / 2);
  const shift = random();
  const squeezed = (place: number): number =>
    Math.abs(place) > 1 ? Math.sign(place) * (1 + Math.log(Math.abs(place)) / 2) : place;
  return {
    cellOf: (position) => axes.reduce((hash, { at }) => hashed(hash, squeezed(at(position)) * cuts + shift), 1),
    score: ({ margins }) => margins[part] ?? 0,
  };
}

/**
 * Cells that are rays from the middle of all that has been seen, each aiming outward, and told apart by how the
 * controller is being misled. They pump up an oscillation.
 */
export function rays(seen: readonly Position[], cells: number, random: Random): Grid {
  const all = axesOf(seen, 'state', random);
  const [modes, quantities] = [modesIn(all), quantitiesIn(all)];
  const errors = axesOf(seen, 'errors', random).slice(0, MAX_ERRORS);
  const cuts = (cells / (2 * ERROR_CUTS) ** errors.length) ** (1 / Math.max(1, quantities.length - 1)) / 8;
  const shift = random();
  const radius = (position: Position): number => Math.hypot(...quantities.map(({ at }) => at(position)));
  return {
    cellOf(position) {
      const scale = Math.max(1, cuts) / (radius(position) || 1);
      let hash = quantities.reduce((sum, { at }) => hashed(sum, at(position) * scale + shift), 1);
      for (const { at } of [...modes, ...errors]) hash = hashed(hash, at(position) * ERROR_CUTS + 0.5);
      return hash;
    },
    score: (position) => -radius(position),
  };
}

const modesIn = (axes: readonly Axis[]): Axis[] =>
  axes.filter(({ count }) => count <= MAX_MODE_VALUES).slice(0, MAX_MODES);
const quantitiesIn = (axes: readonly Axis[]): Axis[] =>
  axes.filter(({ count }) => count > MAX_MODE_VALUES).slice(0, MAX_AXES);
