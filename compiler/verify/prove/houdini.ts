import type { Encoder, Subject } from '../encode/encoder.js';
import { type Precision, Tracks } from '../encode/tracks.js';
import type { Context } from '../smt/solver.js';
import type { Term } from '../smt/term.js';

/**
 * Houdini: removes from `subjects` each one that can fail while all the others are assumed, until none can.
 * Those left are proved together if the result is true. If the time runs out, what has been removed stays removed.
 */
export function keepInductive(
  context: Context,
  encoder: Encoder,
  subjects: Set<Subject>,
  precision: Precision,
  onQuery: ((script: string) => void) | undefined,
): Promise<boolean> {
  const { terms, goals } = encoder;
  return context.withSolver(async (solver) => {
    const standing = new Map<Subject, Term>();
    for (const [{ subject }, violation] of new Tracks(encoder, solver, precision, goals, true).violations) {
      standing.set(subject, terms.or(standing.get(subject) ?? terms.false, violation));
    }
    solver.add(terms.or(...[...standing].map(([subject, fails]) => terms.and(encoder.switchFor(subject), fails))));
    while (standing.size > 0) {
      const assumed = [...subjects].map((each) => encoder.switchFor(each));
      const answer = await solver.check(assumed);
      if (answer === 'unsat')
        onQuery?.(solver.script(`${standing.size} facts, assumed and proved together`, answer, assumed));
      if (answer !== 'sat') return answer === 'unsat';
      const failed = solver.holding(standing);
      if (failed.length === 0) return false;
      for (const subject of failed) {
        standing.delete(subject);
        subjects.delete(subject);
        solver.add(terms.not(encoder.switchFor(subject)));
      }
    }
    return true;
  });
}
