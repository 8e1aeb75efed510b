// An enclosure's statements are a table of words, which runtime-as/enclosure carries out. Nearly all of a step is spent in
// the solver, so code of their own would be no faster. That folder says what the words after each of these mean.

export const VALUE = {
  register: 0,
  known: 1,
  sum: 2,
  range: 3,
  fraction: 4,
  square: 5,
  magnitude: 6,
  root: 7,
  lookup: 8,
  product: 9,
  greater: 10,
  quotient: 11,
  remainder: 12,
} as const;
export const CONDITION = { all: 0, any: 1, test: 2 } as const;
export const STATEMENT = {
  assign: 0,
  split: 1,
  assume: 2,
  branch: 3,
  either: 4,
  overflow: 5,
  assignAsNode: 6,
} as const;

export const NO_SLOT = -1;
/** The words of `EnclosureShape`, with which the table starts. */
export const SHAPE_WORDS = 19;
/** The most entries of a table that one lookup reads. */
export const MAX_SCANNED = 4096;
/** How often a test that is not linear is tried out, for each end of each register in it. */
export const MAX_SHAVES = 16;

/** An instruction, and what it takes to carry it out on one part. */
export interface Instruction {
  /** In the table, in words. */
  readonly place: number;
  /** For a value, the forms that it has on the stack at once. For a condition or a statement, the sets that it has open. */
  readonly depth: number;
  /** At most so many operations on a form. */
  readonly operations: number;
}

export class InstructionTable {
  readonly words: number[] = new Array(SHAPE_WORDS).fill(0);

  /** It takes `depth` and `operations` of its own, beyond what its operands take. */
  add(words: readonly (number | Instruction)[], depth = 1, operations = 1): Instruction {
    const place = this.words.length;
    const total = { place, depth, operations };
    for (const word of words) {
      this.words.push(typeof word === 'number' ? word : word.place);
      if (typeof word === 'number') continue;
      total.depth = Math.max(total.depth, depth + word.depth);
      total.operations += word.operations;
    }
    return total;
  }
}
