import type { Encoder, Goal } from '../encode/encoder.js';
import type { Subject } from '../encode/subjects.js';
import type { Context } from '../smt/solver.js';
import type { Term } from '../smt/term.js';
import { attack, type Bench, encodeAt, type Level } from './induction.js';
import { describeFailure } from './model.js';

const WINDOWS = [3, 2, 1];
const WITNESSES = 8;

/**
 * Tries, each with less history than the last, to find for every open obligation a step that breaks it though all that
 * is proved holds. With some history the belief before the step is itself the result of one, and so obeys its clamps.
 */
export function explanations(bench: Bench): ((context: Context) => Promise<void>)[] {
  const { ledger, liveness } = bench;
  const peel = Math.max(0, ...ledger.lemmas.values());
  const unexplained = new Set(ledger.obligations.map(({ subjects }) => subjects.filter((each) => ledger.isOpen(each))));

  const explain = async (context: Context, level: Level, subjects: readonly Subject[]): Promise<boolean> => {
    const encoder = encodeAt(bench, level, subjects);
    for (const goal of encoder.goals.toReversed()) {
      const moves = hasMoved(encoder, goal, bench);
      const failure = await attack(
        context,
        encoder,
        { ...goal, broken: encoder.terms.and(goal.broken, moves) },
        level,
        (answer, model) => (answer === 'sat' ? describeFailure(model, goal, liveness) : undefined),
      );
      if (!failure) continue;
      for (const each of subjects) ledger.inductionFailures.delete(each);
      ledger.inductionFailures.set(goal.subject, failure);
      return true;
    }
    return false;
  };
  return WINDOWS.map((window) => async (context) => {
    for (const subjects of unexplained) {
      if (subjects.length === 0 || (await explain(context, { peel, window, witnesses: WITNESSES }, subjects)))
        unexplained.delete(subjects);
    }
  });
}

/** That the run has passed a loop's head at which some variable was not what it is at the goal. */
function hasMoved({ terms, events }: Encoder, { state, position }: Goal, { liveness }: Bench): Term {
  const heads = events.slice(0, position).filter((each) => each.kind === 'head');
  return terms.or(
    ...heads.slice(-2).map(({ loop, state: before }) => {
      const same = [...(liveness.get(loop) ?? [])].map(({ id }) =>
        terms.equal(before.values[id] as Term, state.values[id] as Term),
      );
      return terms.and(before.alive, terms.not(terms.and(...same)));
    }),
  );
}
