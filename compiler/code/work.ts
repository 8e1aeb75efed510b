import type { Block, Statement } from '../core/statement.js';
import { blocksOf, expressionsOf } from '../core/traverse.js';
import { sizeOf } from '../ir/expression.js';

// A unit of the loop budget is a few nanoseconds' work: one turn of a short loop, or one row visited.

const NODES_PER_UNIT = 32;
/** A long chain is taken by a jump, so most of its tests never run. */
const MAX_TESTED_NODES = 256;

/** The units that one pass through the block costs, on its longest path. */
export const weightOf = (block: Block): number => Math.max(1, Math.ceil(nodesOn(block) / NODES_PER_UNIT));

function nodesOn(block: Block): number {
  return block.reduce(
    (total, statement) =>
      total +
      ownNodes(statement) +
      blocksOf(statement)
        .map(nodesOn)
        .reduce((a, b) => Math.max(a, b), 0),
    0,
  );
}

function ownNodes(statement: Statement): number {
  const nodes = expressionsOf(statement).reduce((total, expr) => total + sizeOf(expr), 1);
  return statement.kind === 'if' ? Math.min(nodes, MAX_TESTED_NODES) : nodes;
}
