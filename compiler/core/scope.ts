import { type Expr, read, replace, type Variable } from '../ir/expression.js';
import { simplify } from '../ir/simplify.js';
import type { Cell, Cells } from './cells.js';
import { assign, type Statement } from './statement.js';

/** Where each source variable lives at the point being lowered: in its known cell or in its hidden one. */
export class Scope {
  constructor(
    readonly cells: Cells,
    readonly hidden: Set<Variable> = new Set(),
    private readonly twins: Map<string, Cell> = new Map(),
  ) {}

  fork(): Scope {
    return new Scope(this.cells, new Set(this.hidden), this.twins);
  }

  current(variable: Variable): Cell {
    return this.twin(variable, this.hidden.has(variable));
  }

  /** The cell that a write goes to, which holds the variable from then on. */
  write(variable: Variable, hidden: boolean): Cell {
    if (hidden) this.hidden.add(variable);
    else this.hidden.delete(variable);
    return this.current(variable);
  }

  /** Copies into the belief those of the variables that are still known. */
  hide(variables: Iterable<Variable>): Statement[] {
    return [...variables]
      .filter((variable) => !this.hidden.has(variable))
      .map((variable) => assign(this.write(variable, true), read(this.twin(variable, false)), 0));
  }

  /** Takes over from a fork that has run on. */
  adopt(other: Scope): void {
    const hidden = [...other.hidden];
    this.hidden.clear();
    for (const variable of hidden) this.hidden.add(variable);
  }

  translate(expr: Expr, bound?: ReadonlyMap<Variable, Cell>): Expr {
    const cellOf = (variable: Variable): Cell => bound?.get(variable) ?? this.current(variable);
    return simplify(replace(expr, (each) => (each.kind === 'read' ? read(cellOf(each.variable)) : undefined)));
  }

  private twin(variable: Variable, hidden: boolean): Cell {
    const key = `${variable.id} ${hidden}`;
    const cell = this.twins.get(key) ?? this.cells.create(variable.name, { hidden, origin: variable });
    this.twins.set(key, cell);
    return cell;
  }
}
