import type { Cell, CellSet } from '../../../core/cells.js';
import { cellsOf, effectsOf, ownReads } from '../../../core/effects.js';
import { livenessOf } from '../../../core/liveness.js';
import type { Statement } from '../../../core/statement.js';
import { forEachStatement } from '../../../core/traverse.js';
import type { Query } from '../../../ir/expression.js';
import { has, setOf } from '../../../ir/variable-set.js';
import type { FactorUse, Forecast, Planning } from '../../representation.js';
import { MIN_COUNTED, type Spread, START_UP_WEIGHT, spreadsOf, storedCells, usualWidthOf } from '../../spreads.js';
import { slideOf } from '../slides.js';
import { rateOf } from './cuts.js';
import { fitToLane } from './fit-to-lane.js';
import type { Lane } from './lane.js';
import type { Shape } from './lane-shape.js';
import { cutsBy, cutsByQuery } from './lane-use.js';

const ROW_NANOSECONDS = 4;
const WORD_BITS = 64;
/** What a sliding choice, and a bisection, cost beside a plain statement. */
const SLIDE_COST = 3;
const BISECTION_COST = 6;
/** A product of very many spreads must stay finite. */
const MAX_ROWS = 1e200;

/** A statement or a query, with the cells that vary from row to row when it runs. */
interface Step {
  readonly subject: Statement | Query;
  readonly live: CellSet;
  readonly weight: number;
  /** With no lane. */
  readonly rows: number;
}

/** Guesses at what a step costs with each lane. */
export class RowCosts {
  private readonly steps: Step[] = [];
  private readonly stored: CellSet;

  constructor(
    private readonly use: FactorUse,
    private readonly planning: Planning,
    readonly spreads: ReadonlyMap<Cell, Spread> = spreadsOf(use, planning),
  ) {
    const own = setOf(...use.cells);
    this.stored = setOf(...storedCells(use));
    const counted = setOf(...use.cells.filter((cell) => this.factorOf(cell) > 1));
    const add = (subject: Step['subject'], live: CellSet, repeated: boolean): void => {
      const rows = planning.cells.members(live & counted).reduce((product, cell) => product * this.factorOf(cell), 1);
      this.steps.push({ subject, live, weight: repeated ? 1 : START_UP_WEIGHT, rows: Math.min(rows, MAX_ROWS) });
    };
    for (const { update, repeated, liveAfter } of use.updates) {
      const liveness = livenessOf(update.body, liveAfter & own);
      for (const each of update.body) add(each, liveness.before(each) | effectsOf(each).writes, repeated);
    }
    for (const { query, repeated } of use.queries) add(query, this.stored, repeated);
  }

  /** In nanoseconds. */
  of(lane: Lane | undefined): number {
    const work = this.steps.map(({ subject, live, weight, rows }) => {
      const held = lane && has(live, lane.cell) ? this.factorOf(lane.cell) : 1;
      const rowsForEach = lane?.kind === 'bitset' ? Math.ceil(held / WORD_BITS) : 1;
      return (weight * rows * rowsForEach * this.turnsFor(subject, lane)) / held;
    });
    return ROW_NANOSECONDS * work.reduce((a, b) => a + b, 0);
  }

  /** The cells that give the rows at a rest, if nothing drifts, and how many. */
  forecast(lane: Lane | undefined): Forecast {
    const cells = this.planning.cells.members(this.stored).filter((cell) => {
      const { least, isDerived } = this.spreads.get(cell) as Spread;
      return cell !== lane?.cell && least >= MIN_COUNTED && !isDerived;
    });
    const units = cells.reduce((rows, cell) => rows * (this.spreads.get(cell) as Spread).least, 1);
    const still = [...this.spreads].map(([cell, spread]): [Cell, Spread] => [
      cell,
      { ...spread, likely: spread.isDerived ? 1 : spread.least },
    ]);
    return {
      units,
      nanoseconds: new RowCosts(this.use, this.planning, new Map(still)).of(lane),
      cells: cells.toSorted((a, b) => this.factorOf(b) - this.factorOf(a)),
      sharing: lane ? [lane.cell] : [],
    };
  }

  private factorOf(cell: Cell): number {
    const { likely = 1, isDerived = false } = this.spreads.get(cell) ?? {};
    if (likely < MIN_COUNTED) return 1;
    return !isDerived ? likely : has(this.stored, cell) ? Math.sqrt(likely) : 1;
  }

  /** How many times over it works on each row. */
  private turnsFor(subject: Step['subject'], lane: Lane | undefined): number {
    const { ranges } = this.planning;
    const turns = (cuts: readonly Shape[]): number => {
      const bisections = cuts.filter(({ kind }) => kind === 'monotone').length;
      return 1 + BISECTION_COST * bisections + rateOf(cuts) * ((lane && this.spreads.get(lane.cell)?.likely) ?? 1);
    };
    if (subject.kind === 'query') return lane ? turns(cutsByQuery(subject, lane, ranges)) : 1;
    let repeats = 1;
    forEachStatement([subject], (each) => {
      if (each.kind !== 'choose' || each.target === lane?.cell || !has(ownReads(each), each.target)) return;
      repeats = Math.max(repeats, slideOf(each, lane, ranges) ? SLIDE_COST : usualWidthOf(each, ranges));
    });
    if (!lane || !has(cellsOf(subject), lane.cell)) return repeats;
    return repeats * turns(fitToLane([subject], lane, ranges).flatMap((each) => cutsBy(each, lane, ranges)));
  }
}
