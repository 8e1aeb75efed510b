/** A sparse linear function of numbered variables. */
export type Row = ReadonlyMap<number, number>;

export interface Optimum {
  readonly value: number;
  /** The rows that hold it back. Raising the limit of any other leaves it as it is. */
  readonly binding: readonly number[];
}

const TINY = 1e-9;
const SLACK = 1e-7;
/** After so many pivots it takes the first that improves, which is slower but does not cycle (Bland). */
const GREEDY_PIVOTS = 60;
const MAX_PIVOTS = 600;
/** Rounding errors build up, so it starts afresh this often. */
const PIVOTS_PER_RESTART = 5000;

/**
 * Maximises linear functions over the real points where each row is at most its limit, each time from the last optimum.
 * It works in floating point, so its answers are only guesses.
 */
export class Simplex {
  private readonly starts: Int32Array;
  private readonly columns: Int32Array;
  private readonly factors: Float64Array;
  private readonly limits: Float64Array;
  /** The value of each row at `point`, and how fast it changes along the edge being followed. */
  private readonly values: Float64Array;
  private readonly rates: Float64Array;
  private point = new Float64Array();
  /** Along each edge, its own row of `basis` rises by 1 and the others stay as they are. -1 is no row. */
  private edges: Float64Array[] = [];
  private basis: number[] = [];
  private pivots = 0;

  /** `inside` is a point that must stay feasible: no limit is taken as less than its row's value there. */
  constructor(
    rows: readonly Row[],
    limits: readonly number[],
    private readonly inside: readonly number[],
  ) {
    let count = 0;
    this.starts = Int32Array.from([0, ...rows.map((row) => (count += row.size))]);
    this.columns = Int32Array.from(rows.flatMap((row) => [...row.keys()]));
    this.factors = Float64Array.from(rows.flatMap((row) => [...row.values()]));
    this.limits = new Float64Array(rows.length);
    this.values = new Float64Array(rows.length);
    this.rates = new Float64Array(rows.length);
    this.restart();
    for (const [row, limit] of limits.entries()) this.setLimit(row, limit);
  }

  setLimit(row: number, limit: number): void {
    const allowed = Math.max(limit, this.rowAt(row, this.inside));
    this.limits[row] = allowed;
    if ((this.values[row] as number) > allowed + SLACK * (1 + Math.abs(allowed))) this.restart();
  }

  maximise(objective: Row): Optimum {
    if (this.pivots > PIVOTS_PER_RESTART) this.restart();
    for (let count = 0; ; count++) {
      const gains = this.edges.map((edge) => dot(objective, edge));
      const edge = count < MAX_PIVOTS ? this.improvingEdge(gains, count < GREEDY_PIVOTS) : -1;
      if (edge < 0) {
        const binding = this.basis.filter((row, at) => row >= 0 && (gains[at] as number) > TINY);
        return { value: dot(objective, this.point), binding };
      }
      if (!this.follow(edge, Math.sign(gains[edge] as number))) return { value: Infinity, binding: [] };
    }
  }

  /** Where the last optimum lies. */
  get position(): number[] {
    return [...this.point];
  }

  private restart(): void {
    const { inside } = this;
    this.point = Float64Array.from(inside);
    this.edges = inside.map((_, at) => Float64Array.from(inside, (_, other) => Number(at === other)));
    this.basis = inside.map(() => -1);
    for (let row = 0; row < this.values.length; row++) this.values[row] = this.rowAt(row, inside);
    this.pivots = 0;
  }

  private rowAt(row: number, vector: ArrayLike<number>): number {
    let sum = 0;
    for (let at = this.starts[row] as number; at < (this.starts[row + 1] as number); at++)
      sum += (this.factors[at] as number) * (vector[this.columns[at] as number] as number);
    return sum;
  }

  private improvingEdge(gains: readonly number[], isGreedy: boolean): number {
    let [best, bestMerit] = [-1, -Infinity];
    for (let edge = 0; edge < gains.length; edge++) {
      const [gain, row] = [gains[edge] as number, this.basis[edge] as number];
      const value = this.values[row] ?? 0;
      const isTight = row >= 0 && (this.limits[row] as number) - value <= SLACK + TINY * Math.abs(value);
      if (Math.abs(gain) <= TINY || (gain > 0 && isTight)) continue;
      const merit = isGreedy ? Math.abs(gain) : -row;
      if (merit > bestMerit) [best, bestMerit] = [edge, merit];
    }
    return best;
  }

  /** Goes along an edge to the first row that stops it. False if none does. */
  private follow(edge: number, sign: number): boolean {
    const { limits, values, rates, point } = this;
    const direction = this.edges[edge] as Float64Array;
    let [stop, distance] = [-1, Infinity];
    for (let row = 0; row < limits.length; row++) {
      const rate = sign * this.rowAt(row, direction);
      rates[row] = rate;
      const room = rate > TINY ? Math.max(0, (limits[row] as number) - (values[row] as number)) / rate : Infinity;
      if (room < distance) [stop, distance] = [row, room];
    }
    if (stop < 0) return false;
    for (let row = 0; row < values.length; row++) (values[row] as number) += distance * (rates[row] as number);
    const scale = sign / (rates[stop] as number);
    for (let at = 0; at < point.length; at++) {
      (point[at] as number) += sign * distance * (direction[at] as number);
      (direction[at] as number) *= scale;
    }
    for (const other of this.edges) {
      const drift = other === direction ? 0 : this.rowAt(stop, other);
      if (drift === 0) continue;
      for (let at = 0; at < other.length; at++) (other[at] as number) -= drift * (direction[at] as number);
    }
    this.basis[edge] = stop;
    this.pivots++;
    return true;
  }
}

export function dot(row: Row, vector: ArrayLike<number>): number {
  let sum = 0;
  for (const [column, factor] of row) sum += factor * (vector[column] as number);
  return sum;
}

/** The sum of the rows, each times its factor. */
export function combined<Key>(...parts: readonly (readonly [number, ReadonlyMap<Key, number>])[]): Map<Key, number> {
  const sum = new Map<Key, number>();
  for (const [times, row] of parts) {
    for (const [key, factor] of row) sum.set(key, (sum.get(key) ?? 0) + times * factor);
  }
  for (const [key, factor] of sum) if (factor === 0) sum.delete(key);
  return sum;
}
