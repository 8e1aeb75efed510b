import { has } from '../ir/variable-set.js';
import type { CellSet } from './cells.js';
import { heldAt, livenessOf } from './liveness.js';
import type { Block, Pause } from './statement.js';
import { mapVariableValues, rewrite } from './traverse.js';

// Each rest says what stands for each of the program's variables, for the tools that look into a belief. Like a
// debugger's records these keep nothing alive, so a pass that lets a cell die must strike it out.

export const withoutDeadValues = (pause: Pause, live: CellSet): Pause =>
  mapVariableValues(pause, (value) => (value.kind === 'read' && !has(live, value.variable) ? undefined : value));

export function strikeOutDeadValues(body: Block): Block {
  const liveness = livenessOf(body);
  return rewrite(body, (each) => (each.kind === 'pause' ? withoutDeadValues(each, heldAt(each, liveness)) : each));
}

/** Before any rewrite, a variable that is dead cannot affect a result, so no tool will miss it. */
export function keepNeededVariables(body: Block): Block {
  return rewrite(body, (statement) =>
    statement.kind === 'pause'
      ? { ...statement, variables: statement.variables.filter(({ value }) => value) }
      : statement,
  );
}
