import type { Variable } from '../ir/expression.js';
import type { Program, Statement } from '../ir/program.js';
import { remembered } from '../ir/remembered.js';
import { claimOf, statementsOf } from '../ir/traverse.js';
import { ANY_INT32, choiceInterval, type Interval, intervalOf } from './interval.js';

/** The variables that are only ever 0 or 1. The solver treats them as Booleans, which it is far quicker with. */
export const flagsOf: (program: Program) => ReadonlySet<Variable> = remembered(findFlags);

function findFlags(program: Program): Set<Variable> {
  const statements = statementsOf(program.body);
  const flags = new Set(program.variables);
  for (const statement of statements) for (const each of claimOf(statement)?.quantified ?? []) flags.delete(each);
  const rangeOf = (variable: Variable): Interval => (flags.has(variable) ? [0n, 1n] : ANY_INT32);
  const written = (statement: Statement): Interval => {
    if (statement.kind === 'assign') return intervalOf(statement.value, rangeOf);
    if (statement.kind === 'choose') return choiceInterval(statement.predicate, rangeOf);
    return statement.kind === 'reading' && statement.mode === 'input' ? ANY_INT32 : [0n, 0n];
  };
  for (let size = -1; size !== flags.size; ) {
    size = flags.size;
    for (const statement of statements) {
      if (!('target' in statement) || !flags.has(statement.target)) continue;
      const [low, high] = written(statement);
      if (low < 0n || high > 1n) flags.delete(statement.target);
    }
  }
  return flags;
}
