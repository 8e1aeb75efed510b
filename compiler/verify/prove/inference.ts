import type { While } from '../../ir/program.js';
import { isEnforced, type Lemma, type Subject } from '../encode/subjects.js';
import type { Context } from '../smt/solver.js';
import { keepInductive } from './houdini.js';
import { type Bench, encodeAt, type Level, methodOf } from './induction.js';
import { type Candidate, Templates } from './templates.js';
import { type Vocabulary, vocabulariesOf } from './vocabulary.js';

export type Family = 'ranges' | 'relations' | 'implications';

/** More candidates than this at once make every query slow. */
const MAX_CANDIDATES = 3000;

/** Strengthens the loops' invariants with whichever guesses turn out to be inductive. */
export class Inference {
  readonly vocabularies: readonly Vocabulary[];
  private readonly templates: readonly Templates[];
  private readonly uniformities: readonly Candidate[];
  private readonly families = new Map<Family, readonly Candidate[]>();
  private readonly groups = new Map<Subject, Templates>();

  constructor(private readonly bench: Bench) {
    const { ledger, liveness } = bench;
    const loops = [...liveness.keys()].filter((each): each is While => each.kind === 'while');
    this.vocabularies = loops.flatMap((loop) => vocabulariesOf(ledger.program, loop, liveness.get(loop) ?? new Set()));
    this.templates = this.vocabularies.map((each) => new Templates(each));
    this.uniformities = loops.map((loop) => ({ kind: 'lemma', loop, form: 'uniform', impliedBy: [] }));
  }

  /** The unproved candidates of these families, with the claims that only a proof can vouch for. */
  candidates(families: readonly Family[]): Set<Subject> {
    const unproved = [...this.uniformities, ...families.flatMap((family) => this.family(family))].filter(
      (each) => !this.isProved(each) && !each.impliedBy.some((stronger) => this.isProved(stronger)),
    );
    const unenforced = [...this.bench.ledger.open].filter((each) => !isEnforced(each));
    return new Set([...unenforced, ...unproved.slice(0, MAX_CANDIDATES)]);
  }

  /** Proves those of `standing` that hold together from iteration `level.peel` on, and removes the rest from it. */
  async infer(context: Context, level: Level, standing: Set<Subject>): Promise<void> {
    const { ledger, onQuery } = this.bench;
    const encoder = encodeAt(this.bench, level, standing);
    if (!(await keepInductive(context, encoder, standing, level, onQuery, (each) => this.groups.get(each)))) return;
    const checked = new Set(encoder.goals.map(({ subject }) => subject));
    // That a known value has no spread goes without saying.
    const isImplied = (lemma: Candidate): boolean =>
      lemma.impliedBy.some((each) => standing.has(each)) || (lemma.form === 'spread' && !checked.has(lemma));
    for (const subject of standing) {
      if (subject.kind !== 'lemma') ledger.prove(subject, `${methodOf(encoder, level)}, jointly`);
      else if (isImplied(subject as Candidate)) ledger.supersede(subject);
      else ledger.lemmas.set(subject, level.peel);
    }
  }

  private family(name: Family): readonly Candidate[] {
    const candidates =
      this.families.get(name) ??
      this.templates.flatMap((group) => {
        const found = group[name]();
        for (const each of found) this.groups.set(each, group);
        return found;
      });
    this.families.set(name, candidates);
    return candidates;
  }

  private isProved(lemma: Lemma): boolean {
    return this.bench.ledger.lemmas.has(lemma) || this.bench.ledger.superseded.has(lemma);
  }
}
