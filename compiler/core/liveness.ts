import { type Cell, type CellSet, has, readsOf } from './cells.js';
import { ownReads, ownWrites } from './effects.js';
import type { Block, Loop, Statement } from './statement.js';
import { blocksOf } from './traverse.js';

/** Which cells may still be read. */
export class Liveness {
  private readonly liveAfter = new Map<Statement, CellSet>();
  private readonly liveAtHead = new Map<Loop, CellSet>();
  readonly atEntry: CellSet;

  constructor(block: Block, atExit: CellSet = 0n) {
    this.atEntry = this.block(block, atExit);
  }

  after(statement: Statement): CellSet {
    const live = this.liveAfter.get(statement);
    if (live === undefined) throw new Error('internal error: liveness of a statement that was not analysed');
    return live;
  }

  isDeadAfter(statement: Statement, cell: Cell): boolean {
    return !has(this.after(statement), cell);
  }

  atHead(loop: Loop): CellSet {
    return this.liveAtHead.get(loop) ?? 0n;
  }

  private block(block: Block, atExit: CellSet): CellSet {
    return block.reduceRight((live, statement) => this.statement(statement, live), atExit);
  }

  private statement(statement: Statement, after: CellSet): CellSet {
    this.liveAfter.set(statement, after | (this.liveAfter.get(statement) ?? 0n));
    if (statement.kind === 'loop') return this.loop(statement, after);
    if (statement.kind === 'fail') return 0n;
    const blocks = blocksOf(statement);
    const inside = blocks.length > 0 ? 0n : after & ~ownWrites(statement);
    return blocks.reduce((live, block) => live | this.block(block, after), inside | ownReads(statement));
  }

  /** Starts from the last answer, so that nested loops do not multiply their iterations. */
  private loop(loop: Loop, after: CellSet): CellSet {
    for (;;) {
      const before = this.atHead(loop);
      const live = before | this.block(loop.head, after | readsOf(loop.condition) | this.block(loop.body, before));
      if (live === before) return live;
      this.liveAtHead.set(loop, live);
    }
  }
}
