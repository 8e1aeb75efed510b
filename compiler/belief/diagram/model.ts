import type { Cell, CellSet } from '../../core/cells.js';
import { effectsOf } from '../../core/effects.js';
import type { Update } from '../../core/statement.js';
import { operand, type Query } from '../../ir/expression.js';
import { keyOf } from '../../ir/key.js';
import { has, setOf } from '../../ir/variable-set.js';
import type { FactorUse, Planning } from '../representation.js';
import { Execution } from './execute.js';
import { type Input, type Term, type Unknown, unknownsUnder } from './term.js';
import { Terms } from './terms.js';
import { type Constraint, type Context, Translator } from './translate.js';

/** An update, as constraints between the values that it finds and those that it leaves. */
export interface Transition {
  readonly constraints: readonly Constraint[];
  readonly inputs: readonly Input[];
  /** The unknown that holds each cell afterward. */
  readonly results: ReadonlyMap<Cell, Unknown>;
  readonly repeated: boolean;
}

export interface Question {
  readonly query: Query;
  /** All of these are faults. */
  readonly constraints: readonly Constraint[];
  readonly inputs: readonly Input[];
  readonly subject: Term;
}

/** All that a program does with a factor, as terms. */
export class Model implements Context {
  readonly terms: Terms = new Terms();
  readonly ranges: Planning['ranges'];
  /** The cells that outlive an update, each with the unknown for its value between updates. */
  readonly homes = new Map<Cell, Unknown>();
  /** Cells that outlive an update but need no level, as only queries read them, and the others determine them. */
  readonly derived = new Map<Cell, Term>();
  readonly transitions = new Map<Update, Transition>();
  readonly questions = new Map<string, Question>();
  inputCount = 0;
  private readonly readAtHome = new Set<Cell>();

  constructor(
    private readonly use: FactorUse,
    private readonly planning: Planning,
  ) {
    this.ranges = planning.ranges;
    const own = setOf(...use.cells);
    const outliving = use.updates.reduce((set, { liveAfter }) => set | liveAfter, use.resting) & own;
    for (const cell of planning.cells.members(outliving))
      this.homes.set(cell, this.terms.unknown(cell, this.ranges.cell(cell)));
    for (const { update, liveAfter, repeated } of use.updates)
      this.transitions.set(update, { ...this.transition(update, liveAfter & own), repeated });
    for (const cell of this.derived.keys()) this.homes.delete(cell);
    for (const { query } of use.queries) this.questions.set(keyOf(query), this.question(query));
  }

  newInput(source: Input['source']): Input {
    return { number: this.inputCount++, source };
  }

  /** A cell that no update has left has a value of no account. */
  valueOf(cell: Cell): Term {
    const home = this.homes.get(cell);
    this.readAtHome.add(cell);
    return home ? this.terms.value(home) : (this.derived.get(cell) ?? this.terms.constant(this.ranges.cell(cell).low));
  }

  private transition(update: Update, liveAfter: CellSet): Omit<Transition, 'repeated'> {
    const { terms } = this;
    const { constraints, written, inputs } = new Execution(this, update.body, liveAfter).translator;
    const results = new Map<Cell, Unknown>();
    const computed: Cell[] = [];
    for (const cell of this.planning.cells.members(liveAfter)) {
      const value = written.get(cell);
      const unknown = value ? terms.bareIn(value) : this.homes.get(cell);
      if (unknown?.owner === cell) results.set(cell, unknown);
      else computed.push(cell);
    }
    // A query may read a copy of a cell that is kept, so those go first.
    const holders = new Map<Term, Term>();
    const restsFirst = (cell: Cell): number => -Number(has(this.use.resting, cell));
    for (const cell of computed.sort((a, b) => restsFirst(a) - restsFirst(b))) {
      const value = written.get(cell) as Term;
      const copy = holders.get(value) ?? value;
      if (this.canDerive(cell, copy, update, results)) this.derived.set(cell, copy);
      else {
        const unknown = terms.unknown(cell, this.ranges.cell(cell));
        holders.set(value, terms.value(unknown));
        constraints.push({ condition: terms.compare(terms.value(unknown), '==', value), isResult: true });
        results.set(cell, unknown);
      }
    }
    return { constraints, results, inputs: [...inputs.values()] };
  }

  /** The unknowns that the value reads must stay in the belief, as they are, for as long as the cell is live. */
  private canDerive(cell: Cell, value: Term, writer: Update, results: ReadonlyMap<Cell, Unknown>): boolean {
    if (has(this.use.resting, cell) || this.readAtHome.has(cell)) return false;
    const unknowns = [...unknownsUnder([value])];
    if (!unknowns.every((unknown) => results.get(unknown.owner as Cell) === unknown)) return false;
    const sources = setOf(...unknowns.map(({ owner }) => owner as Cell));
    return this.use.updates.every(({ update, liveAfter }) => {
      const { reads, writes } = effectsOf(update);
      if (update === writer) return true;
      return !has(reads | writes, cell) && (!has(liveAfter, cell) || (sources & (writes | ~liveAfter)) === 0n);
    });
  }

  private question(query: Query): Question {
    const translator = new Translator(this);
    const asked = operand(query, 0);
    const subject = query.query === 'possibly' ? translator.condition(asked) : translator.of(asked);
    return { query, subject, constraints: translator.constraints, inputs: [...translator.inputs.values()] };
  }
}
