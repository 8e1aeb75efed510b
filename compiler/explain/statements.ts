import { CANDIDATE, constant, type Expr, operation, read, type Variable, variablesOf } from '../ir/expression.js';
import type { Block, Choose, Statement } from '../ir/program.js';
import { NOWHERE, type Span } from '../syntax/span.js';

export const assign = (target: Variable, value: Expr): Statement => ({ kind: 'assign', target, value, span: NOWHERE });

export const equal = (left: Expr, right: Expr): Expr => operation('==', [left, right]);

/** Drops the environments in which `condition` is false. It leaves `variable` as it is. */
export function keep(variable: Variable, condition: Expr, span: Span = NOWHERE): Choose {
  const predicate = operation('&&', [condition, equal(CANDIDATE, read(variable))]);
  return { kind: 'choose', target: variable, predicate, span };
}

export interface Effects {
  readonly reads: Set<Variable>;
  readonly writes: Set<Variable>;
  /** Whether it holds a choice, and so may drop environments. */
  chooses: boolean;
}

export function effectsOf(
  block: Block,
  into: Effects = { reads: new Set(), writes: new Set(), chooses: false },
): Effects {
  for (const statement of block) {
    if ('target' in statement) into.writes.add(statement.target);
    if ('value' in statement) variablesOf(statement.value, into.reads);
    if ('body' in statement) effectsOf(statement.body, into);
    if (statement.kind === 'choose') {
      variablesOf(statement.predicate, into.reads);
      into.chooses = true;
    } else if (statement.kind === 'assert') {
      variablesOf(statement.claim.condition, into.reads);
    } else if (statement.kind === 'while') {
      variablesOf(statement.condition, into.reads);
      if (statement.invariant) variablesOf(statement.invariant.condition, into.reads);
    } else if (statement.kind === 'branch') {
      for (const arm of statement.arms) {
        variablesOf(arm.condition, into.reads);
        effectsOf(arm.body, into);
      }
      effectsOf(statement.otherwise, into);
    }
  }
  return into;
}

/**
 * A segment's statements with these readings written into them. An observation moves up to where its variable was
 * set, and into the choice if that set it, so that the belief never holds the values that it rules out.
 */
export function applyReadings(body: Block, readings: readonly (number | null)[]): Block {
  // Each group is a statement and the observations that follow it. The first is for variables set before the segment.
  const opening: Statement[] = [];
  const groups = [opening];
  const setBy = new Map<Variable, Statement[]>();
  const append = (statement: Statement): void => {
    const group = [statement];
    groups.push(group);
    for (const variable of effectsOf(group).writes) setBy.set(variable, group);
  };
  let next = 0;
  for (const statement of body) {
    if (statement.kind !== 'reading') {
      append(statement);
      continue;
    }
    const { mode, target, span } = statement;
    const reading = readings[next++];
    if (reading === null || reading === undefined) continue;
    const value = constant(reading);
    const group = setBy.get(target);
    const writer = group?.[0];
    if (mode === 'input') append(assign(target, value));
    else if (group && writer?.kind === 'choose') {
      group[0] = { ...writer, predicate: operation('&&', [equal(CANDIDATE, value), writer.predicate]) };
    } else (group ?? opening).push(keep(target, equal(read(target), value), span));
  }
  return groups.flat();
}
