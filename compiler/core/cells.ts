import { type Expr, operandsOf, type Variable } from '../ir/expression.js';
import { remembered } from '../ir/remembered.js';

/** A variable of the core language. One source variable has separate cells for where it is known and hidden. */
export interface Cell extends Variable {
  readonly hidden: boolean;
  /** Holds 64 bits. Only known temporaries do. */
  readonly wide: boolean;
  readonly origin: Variable | undefined;
  /** The cell that this one holds some value of, and so takes its range from. */
  readonly sampleOf: Cell | undefined;
}

/** A set of cells, with one bit for each id. */
export type CellSet = bigint;

export class Cells {
  /** Counters that stop at a cap, and so may differ from the source variable. */
  readonly saturated = new Set<Cell>();
  private readonly all: Cell[] = [];

  create(name: string, traits: Partial<Omit<Cell, 'id' | 'name'>>): Cell {
    const { hidden = false, wide = false, origin, sampleOf } = traits;
    const cell = { id: this.all.length, name, hidden, wide, origin, sampleOf };
    this.all.push(cell);
    return cell;
  }

  members(set: CellSet): Cell[] {
    const digits = set.toString(2);
    const found: Cell[] = [];
    for (let at = digits.indexOf('1'); at >= 0; at = digits.indexOf('1', at + 1)) {
      found.push(this.all[digits.length - 1 - at] as Cell);
    }
    return found.reverse();
  }
}

/** Core expressions read nothing but cells. */
export const asCell = (variable: Variable): Cell => variable as Cell;
export const setOf = (...cells: readonly Variable[]): CellSet =>
  cells.reduce((set, cell) => set | (1n << BigInt(cell.id)), 0n);
export const has = (set: CellSet, cell: Variable): boolean => (set & setOf(cell)) !== 0n;
export const overlap = (a: CellSet, b: CellSet): boolean => (a & b) !== 0n;

export const readsOf: (expr: Expr) => CellSet = remembered((expr) =>
  expr.kind === 'read' ? setOf(expr.variable) : operandsOf(expr).reduce((all, each) => all | readsOf(each), 0n),
);

/** Whether the value can differ between environments. A query's does not. */
export function isHidden(expr: Expr): boolean {
  if (expr.kind === 'read') return asCell(expr.variable).hidden;
  return expr.kind !== 'query' && operandsOf(expr).some(isHidden);
}
