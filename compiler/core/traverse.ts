import { type Expr, read, replace } from '../ir/expression.js';
import { asCell, type Cell } from './cells.js';
import type { Block, Statement } from './statement.js';

export function blocksOf(statement: Statement): readonly Block[] {
  switch (statement.kind) {
    case 'if':
      return [...statement.arms.map((arm) => arm.body), statement.otherwise];
    case 'either':
      return statement.options;
    case 'loop':
      return [statement.head, statement.body];
    case 'update':
      return [statement.body];
    default:
      return [];
  }
}

/** Visits blocks in the order of `blocksOf`. */
export function mapBlocks(statement: Statement, change: (block: Block) => Block): Statement {
  switch (statement.kind) {
    case 'if': {
      const arms = statement.arms.map((arm) => ({ ...arm, body: change(arm.body) }));
      return { ...statement, arms, otherwise: change(statement.otherwise) };
    }
    case 'either':
      return { ...statement, options: statement.options.map((option) => change(option)) };
    case 'loop':
      return { ...statement, head: change(statement.head), body: change(statement.body) };
    case 'update':
      return { ...statement, body: change(statement.body) };
    default:
      return statement;
  }
}

/** The statement's own expressions, without those of its blocks. */
export function expressionsOf(statement: Statement): readonly Expr[] {
  switch (statement.kind) {
    case 'assign':
    case 'note':
      return [statement.value];
    case 'choose':
      return [...statement.lower, ...statement.upper];
    case 'assume':
    case 'loop':
      return [statement.condition];
    case 'if':
      return statement.arms.map((arm) => arm.condition);
    default:
      return [];
  }
}

export function mapExpressions(statement: Statement, change: (expr: Expr) => Expr): Statement {
  switch (statement.kind) {
    case 'assign':
    case 'note':
      return { ...statement, value: change(statement.value) };
    case 'choose':
      return {
        ...statement,
        lower: statement.lower.map((each) => change(each)),
        upper: statement.upper.map((each) => change(each)),
      };
    case 'assume':
    case 'loop':
      return { ...statement, condition: change(statement.condition) };
    case 'if':
      return { ...statement, arms: statement.arms.map((arm) => ({ ...arm, condition: change(arm.condition) })) };
    default:
      return statement;
  }
}

/** Rewrites every statement, innermost first. */
export function rewrite(block: Block, change: (statement: Statement) => Statement | Block): Block {
  return block.flatMap((statement) => change(mapBlocks(statement, (inner) => rewrite(inner, change))));
}

export function forEachStatement(block: Block, visit: (statement: Statement) => void): void {
  for (const statement of block) {
    visit(statement);
    for (const inner of blocksOf(statement)) forEachStatement(inner, visit);
  }
}

/** Renames the cells that a statement reads itself. */
export function renameReads(statement: Statement, rename: (cell: Cell) => Cell): Statement {
  if (statement.kind === 'pause') {
    return { ...statement, outputs: statement.outputs.map(rename), watches: statement.watches.map(rename) };
  }
  return mapExpressions(statement, (expr) =>
    replace(expr, (each) => (each.kind === 'read' ? read(rename(asCell(each.variable))) : undefined)),
  );
}

export function renameCells(block: Block, rename: (cell: Cell) => Cell): Block {
  return rewrite(block, (original) => {
    const statement = renameReads(original, rename);
    return 'target' in statement ? { ...statement, target: rename(statement.target) } : statement;
  });
}

export function statementCount(block: Block): number {
  return block.reduce(
    (count, statement) => blocksOf(statement).reduce((sum, inner) => sum + statementCount(inner), count + 1),
    0,
  );
}
