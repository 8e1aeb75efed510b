import type { Clock } from '../clock.js';
import { isEnforced, type Subject } from '../encode/encoder.js';
import type { Confirmer } from '../search/confirm.js';
import { Context, OutOfMemory, OutOfTime } from '../smt/solver.js';
import { FormulaTooLarge } from '../smt/term.js';
import { Z3 } from '../smt/z3.js';
import { Generaliser } from './generalise.js';
import { type Bench, excludeFaults, induct, type Level } from './induction.js';
import { type Family, Inference } from './inference.js';
import { unroll } from './unroll.js';

/** One try at the open obligations. If its time runs out it is run again later, for longer. */
interface Attempt {
  readonly name: string;
  /** Called each time the attempt is begun or taken up again. */
  readonly run: (context: Context) => Promise<void>;
  sliceMs: number;
}

interface Queue {
  readonly attempts: Attempt[];
  /** Its share of the solver's time. */
  readonly weight: number;
  /** Whether each attempt is harder than the one before, so that it is no use passing one by. */
  readonly isLadder: boolean;
  spentMs: number;
}

const FIRST_SLICE_MS = 2500;
const SLICE_GROWTH = 3;
const UNROLLING_DEPTHS = [2, 5, 12, 30, 70, 160, 400];

const level = (peel: number, window: number, witnesses: number): Level => ({ peel, window, witnesses });

/** Shares the solver's time between proof and bounded unrolling, the cheapest attempts first. */
export class Prover {
  /** What it is doing, for a progress display. */
  activity = 'loading the solver';
  /** The attempts that settle easy programs are over. */
  isPastEasy = false;
  private inferred: Inference | undefined;

  constructor(
    private readonly bench: Bench,
    private readonly confirmer: Confirmer,
    private readonly clock: Clock,
  ) {}

  async run(): Promise<void> {
    const { ledger } = this.bench;
    const easy = level(0, 1, 6);
    const first = this.induction(easy);
    const leftOver = (await this.attempt(first)) ? [] : [{ ...first, sliceMs: first.sliceMs * SLICE_GROWTH }];
    await this.attempt(this.faults({ ...easy, witnesses: 1 }));
    this.isPastEasy = true;
    const unrollings = UNROLLING_DEPTHS.map((depth) => level(depth, 0, 10));
    const exactly = unrollings.slice(0, 3).map((each) => ({ ...each, exact: true }));
    const queues: Queue[] = [
      { attempts: [...leftOver, ...this.proofs()], weight: 6, isLadder: false, spentMs: 0 },
      { attempts: unrollings.flatMap((each) => this.unrollings(each)), weight: 1.5, isLadder: true, spentMs: 0 },
      { attempts: exactly.flatMap((each) => this.unrollings(each)), weight: 0.5, isLadder: true, spentMs: 100 },
    ];
    while (!this.clock.isOver && ledger.open.size + ledger.openRisks.size > 0) {
      const waiting = queues.filter(({ attempts }) => attempts.length > 0);
      const [queue] = waiting.sort((a, b) => a.spentMs / a.weight - b.spentMs / b.weight);
      const attempt = queue?.attempts.shift();
      if (!queue || !attempt) return;
      const before = this.clock.elapsed;
      if (queue.isLadder) attempt.sliceMs = Math.min(attempt.sliceMs, 400 + queue.spentMs);
      if (!(await this.attempt(attempt))) {
        attempt.sliceMs *= SLICE_GROWTH;
        queue.attempts.splice(queue.isLadder ? 0 : 5, 0, attempt);
      }
      queue.spentMs += this.clock.elapsed - before;
    }
  }

  private proofs(): Attempt[] {
    const all: Family[] = ['ranges', 'relations', 'implications'];
    const [first, second] = [level(0, 1, 3), level(1, 1, 3)];
    return [
      this.inference(first, ['ranges']),
      this.induction(level(0, 1, 12)),
      this.faults(first),
      this.induction({ ...first, exact: true }),
      this.induction(level(1, 2, 8)),
      this.inference(first, ['ranges', 'relations']),
      this.induction(level(0, 1, 24)),
      this.faults(level(1, 2, 4)),
      this.generalisation(level(0, 1, 6)),
      this.generalisation(level(2, 3, 4)),
      this.induction(level(2, 6, 4)),
      this.inference(second, ['ranges', 'relations']),
      this.induction(level(1, 2, 16)),
      this.induction({ ...level(1, 2, 6), exact: true }),
      this.generalisation(level(3, 4, 8)),
      this.inference(second, all),
      this.inference(level(2, 2, 6), ['ranges', 'relations']),
      this.generalisation(level(2, 3, 10)),
      this.faults(level(3, 4, 8)),
      this.induction(level(5, 6, 12)),
      this.induction(level(8, 12, 12)),
    ];
  }

  /** False if the time ran out. */
  private async attempt({ name, run, sliceMs }: Attempt): Promise<boolean> {
    const { ledger } = this.bench;
    if (ledger.open.size + ledger.openRisks.size === 0 || this.clock.isOver) return true;
    this.activity = name;
    try {
      await Z3.load();
      await this.clock.slice(sliceMs, (signal) => Context.with(signal, run));
    } catch (error) {
      if (error instanceof OutOfTime) return false;
      if (error instanceof OutOfMemory) ledger.warnings.add(`the solver ran out of memory during ${name}`);
      else if (!(error instanceof FormulaTooLarge)) throw error;
    }
    return true;
  }

  private get inferrer(): Inference {
    this.inferred ??= new Inference(this.bench);
    return this.inferred;
  }

  private induction(at: Level): Attempt {
    const failed = new Set<Subject>();
    const name = at.window > 1 ? `${at.window}-induction` : 'induction';
    return { name, sliceMs: FIRST_SLICE_MS, run: (context) => induct(this.bench, context, at, failed) };
  }

  private faults(at: Level): Attempt {
    const standing = new Set<Subject>(this.bench.ledger.openRisks);
    const run = (context: Context): Promise<void> => excludeFaults(this.bench, context, at, standing);
    return { name: 'excluding arithmetic faults', sliceMs: FIRST_SLICE_MS / 2, run };
  }

  private inference(at: Level, families: readonly Family[]): Attempt {
    let standing: Set<Subject> | undefined;
    const run = (context: Context): Promise<void> => {
      standing ??= this.inferrer.candidates(families);
      return this.inferrer.infer(context, at, standing);
    };
    return { name: `inferring ${families.at(-1)}`, sliceMs: 3 * FIRST_SLICE_MS, run };
  }

  private generalisation(at: Level): Attempt {
    const tried = new Set<Subject>();
    const run = async (context: Context): Promise<void> => {
      const generaliser = new Generaliser(this.bench, this.inferrer.vocabularies);
      for (const subject of [...this.bench.ledger.open].filter((each) => !tried.has(each))) {
        await generaliser.prove(context, at, subject);
        tried.add(subject);
      }
    };
    return { name: 'learning from failed induction', sliceMs: 3 * FIRST_SLICE_MS, run };
  }

  private unrollings(at: Level): Attempt[] {
    const { ledger } = this.bench;
    // A claim that no run enforces would only raise false alarms, and hide the failures of the others.
    const claims = (): Subject[] => {
      const enforced = [...ledger.open].filter(isEnforced);
      return enforced.length > 0 ? enforced : [...ledger.open];
    };
    return [claims, () => [...ledger.openRisks]].map((subjects) => ({
      name: `unrolling ${at.peel} iterations`,
      sliceMs: FIRST_SLICE_MS,
      run: (context) => unroll(this.bench, context, at, subjects(), this.confirmer),
    }));
  }
}
