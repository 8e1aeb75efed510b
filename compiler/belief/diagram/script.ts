import { COMMANDS, OPERATORS, TERMS } from './codes.js';
import { inputOffset, levelOffset } from './layout.js';
import type { Schedule } from './schedule.js';
import { addendsOf, foldTerms, isCondition, type Term, termsUnder, unknownIn, usersIn } from './term.js';

/** A word, or an address that is so far past the start of the factor. */
type Word = number | { readonly offset: number };
/** Four times the number of a term, plus 1 for its opposite. */
type Operand = number;

const TERM_WORDS = 4;
const COMMAND_WORDS = 3;
/** A shorter sum has too few values for a cap to save any. */
const MIN_CAPPED_ADDENDS = 10;
const MAX_CAPPED = 2n ** 40n;

/** A schedule as the table that runtime-as/diagram/script.ts runs: hundreds of gates compile far faster so than as code. */
export class Script {
  private readonly words: Word[];
  private readonly entries: Word[][] = [];
  private readonly operands = new Map<Term, Operand>();
  private readonly usersOf: (term: Term) => readonly Term[];
  private readonly topOf: (term: Term) => number;
  private readonly depthOf: (term: Term) => number;

  constructor(
    private readonly schedule: Schedule,
    private readonly levelCount: number,
  ) {
    const { commands, levelOf } = schedule;
    const roots = new Set(commands.flatMap(({ term }) => term ?? []));
    const terms = termsUnder(roots);
    const usersOf = usersIn(terms);
    // A command counts as a reader that is no sum and no comparison, and needs the term's very value.
    this.usersOf = (term) => (roots.has(term) ? [...usersOf(term), term, term] : usersOf(term));
    this.topOf = foldTerms<number>(terms, (term, tops) => {
      const unknown = unknownIn(term);
      return tops.reduce((a, b) => Math.min(a, b), unknown ? levelOf(unknown) : levelCount);
    });
    this.depthOf = foldTerms<number>(terms, (_, depths) => 1 + depths.reduce((a, b) => Math.max(a, b), 0));
    for (const term of [...terms.filter((each) => !each.isHidden), ...terms.filter((each) => each.isHidden)]) {
      const [user, ...others] = this.usersOf(term);
      const isOpenedUp = term.kind === 'sum' && user?.kind === 'sum' && others.length === 0;
      if (!isOpenedUp) this.operands.set(term, this.lower(term));
    }

    const lastUses = this.entries.map(() => 0);
    const firstCommand = 4 * (TERM_WORDS + 1) * this.entries.length;
    const commandWords = commands.flatMap(({ code, term, level, count, detail = 0 }, at): Word[] => {
      const lastUse = code === 'addend' ? commands.length - 1 : at;
      if (term) lastUses[this.operandFor(term) >> 2] = firstCommand + 4 * COMMAND_WORDS * lastUse;
      const subject = term
        ? this.operandFor(term)
        : level === undefined
          ? (count ?? 0)
          : { offset: levelOffset(level) };
      return [COMMANDS[code], subject, detail];
    });
    this.words = [this.entries.length, 0, ...this.entries.flat(), ...lastUses, ...commandWords, COMMANDS.end];
  }

  get termCount(): number {
    return this.entries.length;
  }

  get bytes(): number {
    return 4 * this.words.length;
  }

  wordsAt(factor: number): number[] {
    return this.words.map((word) => (typeof word === 'number' ? word | 0 : factor + word.offset));
  }

  private operandFor(term: Term): Operand {
    return this.operands.get(term) as Operand;
  }

  private entry(code: keyof typeof TERMS, a: Word = 0, b: Word = 0, c: Word = 0): Operand {
    return 4 * (this.entries.push([TERMS[code], a, b, c]) - 1);
  }

  private constant(value: bigint): Operand {
    return this.entry('constant', 0, Number(BigInt.asIntN(32, value)), Number(value >> 32n));
  }

  private lower(term: Term): Operand {
    const [a = 0, b = 0, c = 0] = term.operands.map((each) => this.operandFor(each));
    const unknown = unknownIn(term);
    const level = unknown ? { offset: levelOffset(this.schedule.levelOf(unknown)) } : 0;
    switch (term.kind) {
      case 'constant':
        return this.constant(term.range.low);
      case 'input':
        return this.entry('input', { offset: inputOffset(this.levelCount, term.input.number) });
      case 'value':
        return this.entry('value', level);
      case 'member':
        return this.entry('member', level, term.bits);
      case 'compare':
        return this.entry('compare', a, level, OPERATORS[term.relation]);
      case 'binary':
        return this.entry('operator', a, b, OPERATORS[term.operator]);
      case 'not':
        return a ^ 1;
      case 'all':
        return this.upward(term.operands).reduce((x, y) => this.entry('both', x, y));
      case 'select': {
        if (!isCondition(term)) return this.entry('select', a, b, c);
        const [, first = 0, second = 0] = term.operands.map(this.depthOf);
        return first >= second ? this.entry('selectCondition', a, b, c) : this.entry('selectCondition', a ^ 1, c, b);
      }
      default:
        return this.sum(term);
    }
  }

  /** What is known comes first, then the rest from the deepest level up, so that each adds a layer on top. */
  private upward(terms: readonly Term[]): Operand[] {
    return terms.toSorted((a, b) => this.topOf(b) - this.topOf(a)).map((each) => this.operandFor(each));
  }

  private sum(term: Term): Operand {
    const addends = addendsOf(term, this.usersOf);
    const cap = this.capOf(term, addends);
    return this.upward(addends).reduce((total, addend) =>
      cap === undefined
        ? this.entry('operator', addend, total, OPERATORS['+'])
        : this.entry('cappedSum', addend, total, cap),
    );
  }

  /** A count that is only compared with known values can stop just past the greatest of them. */
  private capOf(sum: Term, addends: readonly Term[]): Operand | undefined {
    const isCount = addends.every(({ range }) => range.low >= 0n && range.high <= MAX_CAPPED);
    if (!sum.isHidden || !isCount || addends.length < MIN_CAPPED_ADDENDS) return undefined;
    const bounds = this.usersOf(sum).map((user) =>
      user.kind === 'binary' && ['<=', '>=', '=='].includes(user.operator)
        ? user.operands.find(({ isHidden }) => !isHidden)
        : undefined,
    );
    if (bounds.includes(undefined)) return undefined;
    const greatest = (bounds as Term[])
      .map((bound) => this.operandFor(bound))
      .reduce((a, b) => this.entry('operator', a, b, OPERATORS.max));
    const reachable = this.entry('operator', greatest, this.constant(sum.range.high), OPERATORS.min);
    return this.entry('operator', reachable, this.constant(1n), OPERATORS['+']);
  }
}
