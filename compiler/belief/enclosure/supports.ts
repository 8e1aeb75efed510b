import { effectsOf } from '../../core/effects.js';
import type { Block, Statement } from '../../core/statement.js';
import { has } from '../../ir/variable-set.js';
import { NO_SLOT } from './instructions.js';

/** The most terms in a form. */
export const MAX_TERMS = 48;
const MIN_READERS = 3;
const REACH = 50;

/** The nodes that each register's form may read, as a routine is written: slots from 0 up, and stored cells from -1 down. */
export class Supports {
  /** The most terms that any form asked about may have. */
  most = 1;
  private readonly written = new Map<number, readonly number[]>();
  private branches = 0;

  constructor(private readonly storedCells: number) {}

  of(registers: readonly number[]): Set<number> {
    const nodes = new Set(
      registers.flatMap((each) => this.written.get(each) ?? (each < this.storedCells ? [-1 - each] : [])),
    );
    this.most = Math.max(this.most, nodes.size);
    return nodes;
  }

  write(register: number, reads: readonly number[], slot: number): void {
    const nodes = this.of(this.branches > 0 ? [...reads, register] : reads);
    if (slot !== NO_SLOT) nodes.add(slot);
    this.most = Math.max(this.most, nodes.size);
    this.written.set(register, [...nodes].slice(0, MAX_TERMS));
  }

  inBranch<T>(write: () => T): T {
    this.branches++;
    const result = write();
    this.branches--;
    return result;
  }
}

/** The writes, outside any branch, whose cells several of the next statements read. */
export function muchReadWrites(block: Block): Set<Statement> {
  return new Set(
    block.filter((statement, at) => {
      if (!('target' in statement)) return false;
      const later = block.slice(at + 1, at + REACH);
      return later.filter((each) => has(effectsOf(each).reads, statement.target)).length >= MIN_READERS;
    }),
  );
}
