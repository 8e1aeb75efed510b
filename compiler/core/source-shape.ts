import { hasQuery, type Variable } from '../ir/expression.js';
import type { Block, Statement } from '../ir/program.js';

function blocksOf(statement: Statement): Block[] {
  if (statement.kind === 'branch') return [...statement.arms.map((arm) => arm.body), statement.otherwise];
  return 'body' in statement ? [statement.body] : [];
}

/** Whether the statement treats each environment on its own. */
export function isModel(statement: Statement): boolean {
  if (statement.kind === 'assign') return !hasQuery(statement.value);
  if (statement.kind !== 'branch') return statement.kind === 'choose';
  return statement.arms.every((arm) => arm.mode === 'if') && blocksOf(statement).every((block) => block.every(isModel));
}

export function assignedIn(statement: Statement, into: Set<Variable> = new Set()): Set<Variable> {
  if ('target' in statement) into.add(statement.target);
  for (const block of blocksOf(statement)) for (const each of block) assignedIn(each, into);
  return into;
}

/** The segment that a block opens with. A hidden condition that splits the belief can only fail on such a block. */
export function openingSegment(block: Block): Statement | undefined {
  const first = block.find((statement) => statement.kind !== 'note');
  return first?.kind === 'segment' ? first : undefined;
}
