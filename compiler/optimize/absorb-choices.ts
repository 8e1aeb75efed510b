import { type Cell, type CellSet, type Cells, has, isHidden, overlap, readsOf } from '../core/cells.js';
import { effectsOf, hasValue, ownReads } from '../core/effects.js';
import { Liveness } from '../core/liveness.js';
import { INT32, type Ranges, within } from '../core/ranges.js';
import type { Assume, Block, Choose, Core } from '../core/statement.js';
import { blocksOf, expressionsOf, mapBlocks, mapExpressions } from '../core/traverse.js';
import {
  CANDIDATE,
  type Expr,
  isOperation,
  mentions,
  operandsOf,
  read,
  replace,
  substitute,
} from '../ir/expression.js';
import { expressionOf, keyOf, linearOf, partition } from '../ir/linear.js';
import { add, and, compare, isTrue, or, simplify, subtract } from '../ir/simplify.js';
import { linearAlternatives } from '../ir/solve-choice.js';
import { assumeEach } from './fold.js';

const REACH = 200;
const MAX_BRANCHES = 8;

/**
 * Removes chosen temporaries by algebra, so that their values are never counted out one by one.
 * `d = choose(0, 9); h = h - d` is `h = choose(h - 9, h)`, and `e = choose(-3, 3); assume h + e == r` is a filter on `h`.
 */
export function absorbChoices({ body, cells }: Core, ranges: Ranges): Block {
  const liveness = new Liveness(body);
  const visit = (block: Block): Block => {
    // Later choices go first, so that an earlier one meets what they have turned into.
    const slots = block.map(
      (statement): Slot => ({ block: [mapBlocks(statement, visit)], live: liveness.after(statement) }),
    );
    for (let at = slots.length - 1; at >= 0; at--) {
      const choice = slots[at]?.block[0];
      if (choice?.kind === 'choose') absorb(choice, slots.slice(at, at + REACH), cells, ranges);
    }
    return slots.flatMap((slot) => slot.block);
  };
  return visit(body);
}

/** What one statement has become, and the cells that may be live after it. */
interface Slot {
  block: Block;
  live: CellSet;
}

function absorb(choice: Choose, [home, ...following]: Slot[], cells: Cells, ranges: Ranges): void {
  const { target, line } = choice;
  const inputs = ownReads(choice);
  if (
    !home ||
    home.block.length > 1 ||
    has(inputs, target) ||
    expressionsOf(choice).some((each) => ranges.of(each).faults)
  )
    return;
  const touches = (slot: Slot): boolean =>
    slot.block
      .map(effectsOf)
      .some(({ reads, writes, barrier }) => barrier || has(reads | writes, target) || overlap(writes, inputs));
  const first = following.findIndex(touches);
  if (first < 0) return;
  const end = following.findIndex((slot, at) => at >= first && !slot.block.every((each) => each.kind === 'assume'));
  const users = following.slice(first, end === first ? first + 1 : end < 0 ? undefined : end);
  const statements = users.flatMap((slot) => slot.block);
  const last = users.at(-1) as Slot;
  if (has(last.live, target) || statements.some((each) => effectsOf(each).barrier)) return;
  const absorbed =
    end === first
      ? intoStatement(choice, statements, cells, ranges)
      : intoFilters(choice, statements as Assume[], ranges);
  if (!absorbed) return;
  // The choice moves down, but the environments in which it has no value must go at once.
  home.block = assumeEach(hasValue(choice), line);
  for (const slot of [home, ...following.slice(0, first), ...users.slice(0, -1)]) slot.live |= inputs;
  for (const slot of users) slot.block = slot === last ? absorbed : [];
}

/** Asks only whether some value passes the filters. */
function intoFilters({ target, lower, upper }: Choose, filters: readonly Assume[], ranges: Ranges): Block | undefined {
  const relevant = filters.filter(({ condition }) => mentions(condition, target));
  if (relevant.some(({ condition }) => ranges.of(condition).faults)) return undefined;
  const bounds = [
    ...lower.map((low) => compare('>=', CANDIDATE, low)),
    ...upper.map((high) => compare('<=', CANDIDATE, high)),
  ];
  const conditions = relevant.map(({ condition }) => simplify(substitute(condition, target, CANDIDATE)));
  const alternatives = linearAlternatives(and([...bounds, ...conditions]));
  if (!alternatives?.every(({ filter }) => isTrue(filter)) || !relevant[0]) return undefined;
  const someValue = or(alternatives.map((each) => and([each.guard, hasValue(each)])));
  const others = filters.filter((each) => !relevant.includes(each));
  return [...assumeEach(someValue, relevant[0].line), ...others];
}

function intoStatement(choice: Choose, [user, ...more]: Block, cells: Cells, ranges: Ranges): Block | undefined {
  if (!user || more.length > 0 || !has(effectsOf(user).reads, choice.target)) return undefined;
  if (user.kind === 'if' && !has(ownReads(user), choice.target)) {
    return blocksOf(user).length <= MAX_BRANCHES ? [mapBlocks(user, (block) => [{ ...choice }, ...block])] : undefined;
  }
  const sum = user.kind === 'assign' ? soleSum(user.value, choice.target) : undefined;
  if (user.kind !== 'assign' || !sum || ranges.overflows(choice.target)) return undefined;
  const [[term], rest] = partition(linearOf(sum), (atom) => atom.kind === 'read' && atom.variable === choice.target);
  const offset = expressionOf(rest);
  if (!term || term.coefficient ** 2n !== 1n || mentions(offset, choice.target) || ranges.of(offset).faults)
    return undefined;
  const [lower, upper] =
    term.coefficient > 0n
      ? [choice.lower.map((low) => add(offset, low)), choice.upper.map((high) => add(offset, high))]
      : [choice.upper.map((high) => subtract(offset, high)), choice.lower.map((low) => subtract(offset, low))];
  if (sum === user.value) return [{ kind: 'choose', target: user.target, lower, upper, line: user.line }];
  if (!isHidden(offset) || !within(ranges.of(sum), INT32)) return undefined;
  const chosen = cells.create(user.target.name, { hidden: true });
  const shortened = mapExpressions(user, (expr) =>
    replace(expr, (each) => (keyOf(each) === keyOf(sum) ? read(chosen) : undefined)),
  );
  return [{ kind: 'choose', target: chosen, lower, upper, line: user.line }, shortened];
}

/** The one sum through which `expr` depends on the cell. */
function soleSum(expr: Expr, cell: Cell): Expr | undefined {
  const sums = new Map<string, Expr>();
  const visit = (each: Expr): void => {
    if (!has(readsOf(each), cell)) return;
    const isTerm = ({ atom }: { atom: Expr }): boolean => atom.kind === 'read' && atom.variable === cell;
    if (each.kind === 'read' || (isOperation(each, '+', 'neg') && linearOf(each).terms.some(isTerm)))
      sums.set(keyOf(each), each);
    else for (const inner of operandsOf(each)) visit(inner);
  };
  visit(expr);
  return sums.size === 1 ? [...sums.values()][0] : undefined;
}
