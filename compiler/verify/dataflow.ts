import { type Expr, operandsOf, type Variable, variablesOf } from '../ir/expression.js';
import type { Block, Program, Segment, Statement, While } from '../ir/program.js';
import { blocksOf, claimOf, expressionsOf, statementsOf } from '../ir/traverse.js';

/** The variables that the block can change. An `observe` only filters. */
export function assignedIn(block: Block): Set<Variable> {
  const changes = statementsOf(block).filter((each) => each.kind !== 'reading' || each.mode === 'input');
  return new Set(changes.flatMap((each) => ('target' in each ? [each.target] : [])));
}

export function isKnown(expr: Expr, known: ReadonlySet<Variable>): boolean {
  if (expr.kind === 'read') return known.has(expr.variable);
  return expr.kind === 'query' || operandsOf(expr).every((each) => isKnown(each, known));
}

/** Of the variables that have one value on entry, those that have one among the looping environments at every test. */
export function knownAtHead(loop: While, onEntry: ReadonlySet<Variable>): Set<Variable> {
  const known = new Set(onEntry);
  for (let size = -1; size !== known.size; ) {
    size = known.size;
    keepOnly(known, knownAfter(loop.body, known));
  }
  return known;
}

function knownAfter(block: Block, before: ReadonlySet<Variable>): Set<Variable> {
  let known = new Set(before);
  const set = (variable: Variable, isNow: boolean): unknown => (isNow ? known.add(variable) : known.delete(variable));
  for (const statement of block) {
    if (statement.kind === 'assign') set(statement.target, isKnown(statement.value, known));
    else if (statement.kind === 'choose') set(statement.target, false);
    else if (statement.kind === 'reading' && statement.mode !== 'optional') set(statement.target, true);
    else if (statement.kind === 'segment') known = knownAfter(statement.body, known);
    else if (statement.kind === 'while') {
      known = knownAtHead(statement, known);
      if (!isKnown(statement.condition, known)) for (const each of assignedIn([statement])) known.delete(each);
    } else if (statement.kind === 'branch') {
      const splits = statement.arms.some((arm) => !isKnown(arm.condition, known));
      known = blocksOf(statement)
        .map((inner) => knownAfter(inner, known))
        .reduce(keepOnly);
      if (splits) for (const each of assignedIn([statement])) known.delete(each);
    }
  }
  return known;
}

function keepOnly(variables: Set<Variable>, allowed: ReadonlySet<Variable>): Set<Variable> {
  for (const each of variables) if (!allowed.has(each)) variables.delete(each);
  return variables;
}

/** At each loop's head and each rest, the variables whose values may yet be read. */
export type Liveness = ReadonlyMap<While | Segment, ReadonlySet<Variable>>;

export function livenessOf(program: Program): Liveness {
  const found = new Map<While | Segment, ReadonlySet<Variable>>();
  const quantified = statementsOf(program.body).flatMap((each) => claimOf(each)?.quantified ?? []);
  const liveBefore = (block: Block, after: ReadonlySet<Variable>): Set<Variable> => {
    let live = new Set(after);
    const addReads = (statement: Statement): void => {
      for (const expr of expressionsOf(statement)) variablesOf(expr, live);
      for (const each of quantified) live.delete(each);
    };
    for (const statement of block.toReversed()) {
      if (statement.kind === 'reading' && statement.mode !== 'input') live.add(statement.target);
      else if ('target' in statement) live.delete(statement.target);
      else if (statement.kind !== 'while' && blocksOf(statement).length > 0) {
        live = new Set(blocksOf(statement).flatMap((inner) => [...liveBefore(inner, live)]));
      }
      addReads(statement);
      if (statement.kind === 'while') {
        // Starting from the last answer keeps nested loops from costing a power of their depth.
        for (const each of found.get(statement) ?? []) live.add(each);
        for (let size = -1; size !== live.size; ) {
          size = live.size;
          for (const each of liveBefore(statement.body, live)) live.add(each);
        }
      }
      if (statement.kind === 'while' || statement.kind === 'segment') found.set(statement, new Set(live));
    }
    return live;
  };
  liveBefore(program.body, new Set());
  return found;
}
