import type { Clock } from '../clock.js';
import type { Subject } from '../encode/subjects.js';
import type { Confirmer } from '../search/confirm.js';
import { Context, OutOfMemory, OutOfTime } from '../smt/solver.js';
import { FormulaTooLarge } from '../smt/term.js';
import { Z3 } from '../smt/z3.js';
import { type Attempt, Attempts, level } from './attempts.js';
import { explanations } from './explain.js';
import type { Bench } from './induction.js';
import { dropImplied } from './tidy.js';

interface Queue {
  readonly attempts: Attempt[];
  /** Its share of the solver's time. */
  readonly weight: number;
  /** Whether each attempt is harder than the one before, so that it is no use passing one by. */
  readonly isLadder: boolean;
  spentMs: number;
}

const SLICE_GROWTH = 3;
const UNROLLING_DEPTHS = [2, 5, 12, 30, 70, 160, 400];
/** With this share of the time gone, it turns to saying why there is no proof. */
const EXPLAIN_AT = 0.8;
const TIDYING_MS = 3000;

/** Shares the solver's time between proof and bounded unrolling, the cheapest attempts first. */
export class Prover {
  /** What it is doing, for a progress display. */
  activity = 'loading the solver';
  /** The attempts that settle easy programs are over. */
  isPastEasy = false;
  isDone = false;
  /** How many lemmas the explanations respect. */
  private explainedWith: number | undefined;
  /** The lemmas as they stood when the last claim was proved. Later ones are only for arithmetic faults. */
  private inProof: ReadonlySet<Subject> | undefined;

  constructor(
    private readonly bench: Bench,
    private readonly confirmer: Confirmer,
    private readonly clock: Clock,
  ) {}

  async run(): Promise<void> {
    await this.tryAll();
    this.isDone = true;
  }

  private async tryAll(): Promise<void> {
    const { ledger } = this.bench;
    const plan = new Attempts(this.bench, this.confirmer);
    const easy = level(0, 1, 6);
    const first = plan.induction(easy);
    const leftOver = (await this.attempt(first)) ? [] : [{ ...first, sliceMs: first.sliceMs * SLICE_GROWTH }];
    await this.attempt(plan.faults({ ...easy, witnesses: 1 }));
    this.isPastEasy = true;
    const unrollings = UNROLLING_DEPTHS.map((depth) => level(depth, 0, 10));
    const exactly = unrollings.slice(0, 3).map((each) => ({ ...each, exact: true }));
    const queues: Queue[] = [
      { attempts: [...leftOver, ...plan.proofs()], weight: 6, isLadder: false, spentMs: 0 },
      { attempts: unrollings.flatMap((each) => plan.unrollings(each)), weight: 1.5, isLadder: true, spentMs: 0 },
      { attempts: exactly.flatMap((each) => plan.unrollings(each)), weight: 0.5, isLadder: true, spentMs: 100 },
    ];
    const putOff = new Set<Attempt>();
    while (!this.clock.isOver && ledger.open.size + ledger.openRisks.size > 0) {
      const waiting = queues.filter(({ attempts }) => attempts.length > 0);
      const [queue] = waiting.sort((a, b) => a.spentMs / a.weight - b.spentMs / b.weight);
      const attempt = queue?.attempts.shift();
      if (!queue || !attempt) return this.explain();
      const [before, hadClaims, lemmas] = [this.clock.elapsed, ledger.open.size > 0, ledger.lemmas.size];
      if (queue.isLadder) attempt.sliceMs = Math.min(attempt.sliceMs, 400 + queue.spentMs);
      const untilExplaining = EXPLAIN_AT * this.clock.timeoutMs - before;
      const isCutShort = this.explainedWith === undefined && untilExplaining < attempt.sliceMs;
      const sliceMs = isCutShort ? untilExplaining : attempt.sliceMs;
      let isFinished = await this.attempt(attempt, sliceMs);
      // A new solver is often far luckier than one that is stuck.
      if (attempt.isNeededLater && !isCutShort && !putOff.has(attempt))
        isFinished ||= await this.attempt(attempt, sliceMs / 2);
      if (!isFinished) {
        attempt.sliceMs *= SLICE_GROWTH;
        queue.attempts.splice(queue.isLadder || isCutShort ? 0 : 5, 0, attempt);
        putOff.add(attempt);
      } else if (putOff.has(attempt) && ledger.lemmas.size > lemmas && ledger.open.size > 0)
        queue.attempts.unshift(...plan.retries());
      queue.spentMs += this.clock.elapsed - before;
      // The little time that faults get should not all go to the queues that a long proof has left behind.
      if (hadClaims && ledger.open.size === 0) for (const each of queues) each.spentMs = each.isLadder ? 100 : 0;
      if (this.clock.elapsed >= EXPLAIN_AT * this.clock.timeoutMs) await this.explain();
    }
  }

  /** Once the run is over, leaves in the ledger only the lemmas that are worth showing. */
  async finish(clock: Clock): Promise<void> {
    const { lemmas } = this.bench.ledger;
    for (const each of lemmas.keys()) if (this.inProof?.has(each) === false) lemmas.delete(each);
    await this.tidy(clock);
  }

  /** Leaves out of the ledger each lemma that the others imply. */
  private async tidy(clock: Clock, milliseconds = TIDYING_MS): Promise<void> {
    const run = (context: Context): Promise<void> => dropImplied(this.bench, context);
    if (this.bench.ledger.lemmas.size > 1 && !clock.isOver)
      await this.guard('tidying the invariants', () =>
        clock.slice(milliseconds, (signal) => Context.with(signal, run)),
      );
  }

  private async explain(): Promise<void> {
    const { ledger } = this.bench;
    if (this.explainedWith === ledger.lemmas.size) return;
    if (ledger.open.size > 0 && !ledger.counterexample) {
      const sliceMs = Math.min(TIDYING_MS, (this.clock.timeoutMs - this.clock.elapsed) / 4);
      await this.tidy(this.clock, sliceMs);
      for (const run of explanations(this.bench))
        await this.attempt({ name: 'finding where induction fails', run, sliceMs });
    }
    this.explainedWith = ledger.lemmas.size;
  }

  /** False if the time ran out. */
  private async attempt({ name, run, sliceMs }: Attempt, milliseconds = sliceMs): Promise<boolean> {
    const { ledger } = this.bench;
    if (ledger.open.size === 0) this.inProof ??= new Set(ledger.lemmas.keys());
    if (ledger.open.size + ledger.openRisks.size === 0 || this.clock.isOver) return true;
    return this.guard(name, () => this.clock.slice(milliseconds, (signal) => Context.with(signal, run)));
  }

  private async guard(name: string, task: () => Promise<void>): Promise<boolean> {
    const { ledger } = this.bench;
    this.activity = name;
    try {
      await Z3.load();
      await task();
    } catch (error) {
      if (error instanceof OutOfTime) return false;
      if (error instanceof OutOfMemory) ledger.warnings.add(`the solver ran out of memory during ${name}`);
      else if (!(error instanceof FormulaTooLarge)) throw error;
    }
    return true;
  }
}
