import { type CellSet, isHidden } from '../core/cells.js';
import { effectsOf, mayFault, ownReads } from '../core/effects.js';
import { livenessOf } from '../core/liveness.js';
import type { Ranges } from '../core/ranges.js';
import { type Assign, type Block, type Statement, when } from '../core/statement.js';
import { blocksOf, mapBlocks, mapExpressions } from '../core/traverse.js';
import { constant, type Expr, hasQuery, INT32_MAX, INT32_MIN, replace, sizeOf } from '../ir/expression.js';
import { compare, isCondition, or } from '../ir/simplify.js';
import { has, overlap, readsOf } from '../ir/variable-set.js';

/** How far a value is followed, in statements, which keeps the pass linear. */
const REACH = 200;
/** The most expression nodes that substituting one value may write. */
const MAX_GROWTH = 64;

/**
 * Replaces hidden temporaries by their values, so that later passes see `h - d` where the source says `next`,
 * and so that a value derived from a wide variable does not take a row of its own for each of its values.
 */
export function substituteTemporaries(body: Block, ranges: Ranges): Block {
  const liveness = livenessOf(body);
  const visit = (block: Block): Block => {
    const statements = block.map((statement) => mapBlocks(statement, visit));
    const live = block.map((statement) => liveness.after(statement));
    for (const [at, statement] of statements.entries()) {
      if (statement.kind === 'assign' && statement.target.hidden) substituteAt(at, statement, statements, live, ranges);
    }
    return statements;
  };
  return visit(body);
}

function substituteAt(at: number, write: Assign, statements: Statement[], live: CellSet[], ranges: Ranges): void {
  const { target, value, line } = write;
  const trivial = value.kind === 'read' || (!isHidden(value) && sizeOf(value) <= 8);
  if (hasQuery(value) || has(readsOf(value), target) || (!trivial && isCondition(value))) return;
  const substitution = new Substitution(write);
  const replaced: Statement[] = [];
  let state: State = 'valid';
  let next = at + 1;
  for (
    ;
    next < Math.min(statements.length, at + REACH) && state === 'valid' && has(live[next - 1] ?? 0n, target);
    next++
  ) {
    const [statement, after] = substitution.statement(statements[next] as Statement, state);
    replaced.push(statement);
    state = after;
  }
  const complete = !substitution.missed && (state === 'overwritten' || !has(live[next - 1] ?? 0n, target));
  if (!trivial && (!complete || substitution.uses * sizeOf(value) > MAX_GROWTH)) return;
  for (const [offset, statement] of replaced.entries()) {
    statements[at + 1 + offset] = statement;
    live[at + offset] = (live[at + offset] ?? 0n) | readsOf(value);
  }
  // The write is now dead, but a value that results depend on must still fit its variable.
  if (!complete || substitution.uses === 0 || !mayFault(write, ranges)) return;
  const outside = or([compare('<', value, constant(INT32_MIN)), compare('>', value, constant(INT32_MAX))]);
  statements[at] = when(outside, [{ kind: 'overflow', line }], line);
}

/** Whether the cell still holds the value, might hold anything, or surely holds another. */
type State = 'valid' | 'stale' | 'overwritten';

class Substitution {
  uses = 0;
  missed = false;

  constructor(private readonly write: Assign) {}

  statement(statement: Statement, state: State): [Statement, State] {
    const { target, value } = this.write;
    const { reads, writes, pauses } = effectsOf(statement);
    if (state === 'overwritten') return [statement, state];
    const after = overlap(writes, readsOf(value)) || pauses ? 'stale' : state;
    if (!has(reads | writes, target)) return [statement, after];
    if (statement.kind === 'loop' || statement.kind === 'pause') {
      this.missed = true;
      return [statement, 'stale'];
    }
    this.missed ||= state === 'stale' && has(ownReads(statement), target);
    const own = state === 'valid' ? mapExpressions(statement, (expr) => this.expression(expr)) : statement;
    if (blocksOf(own).length === 0) return [own, has(writes, target) ? 'overwritten' : after];
    const exits = new Set<State>();
    const result = mapBlocks(own, (block) => {
      let inner: State = state;
      const replaced = block.map((each) => {
        const [done, next] = this.statement(each, inner);
        inner = next;
        return done;
      });
      exits.add(inner);
      return replaced;
    });
    return [result, exits.size === 1 ? ([...exits][0] as State) : 'stale'];
  }

  private expression(expr: Expr): Expr {
    return replace(expr, (each) => {
      if (each.kind !== 'read' || each.variable !== this.write.target) return undefined;
      this.uses++;
      return this.write.value;
    });
  }
}
