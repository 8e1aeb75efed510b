import { asCell, type Cell, type CellSet } from '../../core/cells.js';
import { effectsOf } from '../../core/effects.js';
import type { Block, Choose, Statement } from '../../core/statement.js';
import { ArithmeticFault, evaluate } from '../../interpret/evaluate.js';
import { type Expr, variablesOf } from '../../ir/expression.js';
import { has, overlap, setOf } from '../../ir/variable-set.js';
import type { FactorUse, Planning } from '../representation.js';

// A cap on the number of faults leaves far fewer environments than there are combinations. To see that, the choices are
// played through with every flag taken for 0 between updates, and only the cells that govern later choices are kept.

const MAX_STEPS = 4;
const MAX_WAYS = 2 ** 40;
const MAX_STATES = 2048;

/** The ways to get some values of the cells that are kept. */
interface State {
  readonly values: ReadonlyMap<Cell, number>;
  readonly ways: number;
  /** The most choices on any of those ways that took other than their first value. */
  readonly faults: number;
}

interface Move {
  readonly statement: Statement;
  readonly keptAfter: CellSet;
}

/** A guess at how many ways the choices can go in all. Nothing if it sees no end to them, or cannot follow one. */
export function countHistories(use: FactorUse, { cells }: Planning, choices: ReadonlySet<Choose>): number | undefined {
  const flags = setOf(...[...choices].map(({ target }) => target)) & use.resting;
  const repeated = use.updates.filter((each) => each.repeated);
  let kept: CellSet = 0n;
  const plan = (updates: FactorUse['updates']): Move[] => {
    const moves: Move[] = [];
    for (const { update } of updates.toReversed()) {
      for (const statement of update.body.toReversed()) {
        const { reads, writes, forks, filters } = effectsOf(statement);
        const isBudget = filters && !overlap(reads, flags) && cells.members(reads).every(({ hidden }) => hidden);
        if (!forks && !isBudget && !overlap(writes, kept)) continue;
        moves.push({ statement, keptAfter: kept });
        kept = ('target' in statement ? kept & ~writes : kept) | reads;
      }
      kept &= ~flags;
    }
    return moves.reverse();
  };
  plan(repeated);
  const later = plan(repeated);
  const first = plan(use.updates);

  const player = new Player(choices, cells.count);
  let states: readonly State[] = [{ values: new Map(), ways: 1, faults: 0 }];
  let [most, faults] = [1, -1];
  for (let step = 0; step < MAX_STEPS; step++) {
    const before = most;
    for (const move of step === 0 ? first : later) {
      states = player.play(move, states);
      if (states.length > MAX_STATES || most > MAX_WAYS) return undefined;
      most = Math.max(
        most,
        states.reduce((sum, { ways }) => sum + ways, 0),
      );
    }
    const now = states.reduce((all, each) => Math.max(all, each.faults), 0);
    if (now <= faults) return player.reached.size === choices.size ? before : undefined;
    faults = now;
  }
  return undefined;
}

class Player {
  readonly reached = new Set<Choose>();
  private readonly environment: number[];

  constructor(
    private readonly choices: ReadonlySet<Choose>,
    cellCount: number,
  ) {
    this.environment = new Array<number>(cellCount).fill(0);
  }

  play({ statement, keptAfter }: Move, states: readonly State[]): State[] {
    const merged = new Map<string, State>();
    for (const { values, ways, faults } of this.block([statement], states)) {
      const kept = [...values].filter(([cell, value]) => value !== 0 && has(keptAfter, cell));
      const key = String(kept.map(([{ id }, value]) => `${id}=${value}`).sort());
      const other = merged.get(key) ?? { ways: 0, faults: 0 };
      merged.set(key, { values: new Map(kept), ways: ways + other.ways, faults: Math.max(faults, other.faults) });
    }
    return [...merged.values()];
  }

  private block(block: Block, states: readonly State[]): readonly State[] {
    return block.reduce(
      (some, statement) => (some.length > MAX_STATES ? some : some.flatMap((state) => this.step(statement, state))),
      states,
    );
  }

  private step(statement: Statement, state: State): readonly State[] {
    const written = (cell: Cell, value: number): State => ({
      ...state,
      values: new Map(state.values).set(cell, value),
    });
    switch (statement.kind) {
      case 'assign':
        return [written(statement.target, this.valueOf(statement.value, state))];
      case 'choose': {
        const low = Math.max(...statement.lower.map((each) => this.valueOf(each, state)));
        const high = Math.min(...statement.upper.map((each) => this.valueOf(each, state)));
        if (!this.choices.has(statement)) return [written(statement.target, low)];
        this.reached.add(statement);
        return Array.from({ length: Math.min(MAX_STATES, Math.max(1, high - low + 1)) }, (_, at) => ({
          ...written(statement.target, low + at),
          faults: state.faults + Math.sign(at),
        }));
      }
      case 'assume':
        return this.mayPass(statement.condition, state) ? [state] : [];
      case 'if': {
        const arm = statement.arms.find(({ condition }) => this.valueOf(condition, state) !== 0);
        return this.block(arm?.body ?? statement.otherwise, [state]);
      }
      case 'either':
        return statement.options.flatMap((option, at) =>
          this.block(option, [{ ...state, faults: state.faults + Math.sign(at) }]),
        );
      default:
        return [state];
    }
  }

  /** A filter by a reading may go either way. */
  private mayPass(condition: Expr, state: State): boolean {
    return [...variablesOf(condition)].some((each) => !asCell(each).hidden) || this.valueOf(condition, state) !== 0;
  }

  private valueOf(expr: Expr, { values }: State): number {
    for (const [{ id }, value] of values) this.environment[id] = value;
    try {
      return Number(evaluate(expr, this.environment));
    } catch (thrown) {
      if (thrown instanceof ArithmeticFault) return 0;
      throw thrown;
    } finally {
      for (const { id } of values.keys()) this.environment[id] = 0;
    }
  }
}
