import { type CellSet, has, readsOf } from '../core/cells.js';
import { hasValue, ownReads, ownWrites } from '../core/effects.js';
import type { Block, Loop, Statement } from '../core/statement.js';
import { blocksOf, mapBlocks } from '../core/traverse.js';
import { assumeEach } from './fold.js';

interface Swept {
  readonly block: Block;
  readonly live: CellSet;
}

/** Drops writes that reach no result, including those that only feed one another round a loop. */
export function dropDead(body: Block): Block {
  const liveAtHead = new Map<Loop, CellSet>();

  const sweepBlock = (block: Block, after: CellSet): Swept => {
    const kept: Block[] = [];
    let live = after;
    for (const statement of block.toReversed()) {
      const swept = sweep(statement, live);
      kept.push(swept.block);
      live = swept.live;
    }
    return { block: kept.reverse().flat(), live };
  };

  const sweepLoop = (loop: Loop, after: CellSet): Swept => {
    for (;;) {
      const before = liveAtHead.get(loop) ?? 0n;
      const body = sweepBlock(loop.body, before);
      const head = sweepBlock(loop.head, after | body.live | readsOf(loop.condition));
      const live = before | head.live;
      if (live === before) return { block: [{ ...loop, head: head.block, body: body.block }], live };
      liveAtHead.set(loop, live);
    }
  };

  const sweep = (statement: Statement, after: CellSet): Swept => {
    if (statement.kind === 'loop') return sweepLoop(statement, after);
    if (statement.kind === 'fail') return { block: [statement], live: 0n };
    if ('target' in statement && !has(after, statement.target)) {
      // A choice that nothing reads still drops the environments in which it has no value.
      return sweepBlock(statement.kind === 'choose' ? assumeEach(hasValue(statement), statement.line) : [], after);
    }
    if (blocksOf(statement).length === 0) {
      return { block: [statement], live: (after & ~ownWrites(statement)) | ownReads(statement) };
    }
    let live = ownReads(statement);
    const swept = mapBlocks(statement, (block) => {
      const inner = sweepBlock(block, after);
      live |= inner.live;
      return inner.block;
    });
    return blocksOf(swept).every((block) => block.length === 0) ? { block: [], live: after } : { block: [swept], live };
  };

  return sweepBlock(body, 0n).block;
}
