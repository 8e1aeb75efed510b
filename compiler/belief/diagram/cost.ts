import type { Cell } from '../../core/cells.js';
import type { Ranges } from '../../core/ranges.js';
import { expressionsOf, forEachStatement, statementCount } from '../../core/traverse.js';
import { widthOf } from '../../core/widths.js';
import { type Expr, operandsOf } from '../../ir/expression.js';
import { countOf, INT64, rangeGiven, within } from '../../ir/interval.js';
import { subexpressionsOf } from '../../ir/traverse.js';
import type { FactorUse, Forecast, Planning } from '../representation.js';
import { spreadsOf, storedCells } from '../spreads.js';

/** Terminals have 64 bits. */
export function fitsTerminals({ updates, queries }: FactorUse, ranges: Ranges): boolean {
  const exprs: Expr[] = queries.map(({ query }) => query);
  let choosesWide = false;
  forEachStatement(
    updates.map(({ update }) => update),
    (statement) => {
      exprs.push(...expressionsOf(statement));
      choosesWide ||= statement.kind === 'choose' && statement.target.wide;
    },
  );
  const fits = (expr: Expr): boolean =>
    within(
      expr.kind === 'read'
        ? ranges.of(expr)
        : rangeGiven(
            expr,
            operandsOf(expr).map((each) => ranges.of(each)),
          ),
      INT64,
    );
  return !choosesWide && exprs.every((expr) => subexpressionsOf(expr).every(fits));
}

/** A choice of at most this many values is of a flag or a mode. */
const MAX_MODES = 8;
/** Rows hold every combination of this many bits in the default memory. */
const BITS_THAT_FIT = 18;
/** With this many chosen again at each step, rows are slower even where they fit. */
const BITS_THAT_CHURN = 10;
const STATEMENT_NANOSECONDS = 200;

export interface DiagramCost {
  readonly cost: number;
  readonly forecast: Forecast;
  /** Why it suits the factor, if it does. */
  readonly reason: string | undefined;
}

/**
 * The other representations leave flags and modes out of their costs, as those multiply them all alike. They do not
 * multiply a diagram, so its cost is divided by their combinations instead.
 */
export function costOfDiagram(use: FactorUse, planning: Planning): DiagramCost {
  const { ranges } = planning;
  const stored = storedCells(use);
  const isStored = new Set(stored);
  const [everChosen, churning] = [new Map<Cell, number>(), new Map<Cell, number>()];
  for (const { update, repeated } of use.updates) {
    forEachStatement(update.body, (statement) => {
      if (statement.kind !== 'choose') return;
      const [{ target }, width] = [statement, widthOf(statement, ranges)];
      if (width < 2 || width > MAX_MODES || countOf(ranges.cell(target)) > MAX_MODES) return;
      everChosen.set(target, Math.log2(width));
      if (repeated && isStored.has(target)) churning.set(target, Math.log2(width));
    });
  }
  const total = (bits: Iterable<number>): number => [...bits].reduce((a, b) => a + b, 0);
  const bits = total(everChosen.values());
  const suits = bits > BITS_THAT_FIT || total(churning.values()) >= BITS_THAT_CHURN;
  const spreads = spreadsOf(use, planning);
  const wide = stored.filter((cell) => countOf(ranges.cell(cell)) > MAX_MODES && !spreads.get(cell)?.isDerived);
  const values = wide.reduce((product, cell) => product * (spreads.get(cell)?.likely ?? 1), 1);
  const statements = statementCount(use.updates.map(({ update }) => update));
  return {
    cost: (STATEMENT_NANOSECONDS * statements * values) / 2 ** bits,
    forecast: { units: 1, cells: [], sharing: stored },
    reason: suits
      ? `${everChosen.size} flags and modes are tied together, and rows would list their combinations`
      : undefined,
  };
}
