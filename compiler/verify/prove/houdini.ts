import type { Encoder } from '../encode/encoder.js';
import type { Subject } from '../encode/subjects.js';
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
  groupOf: (subject: Subject) => object | undefined = () => undefined,
): Promise<boolean> {
  const { terms, goals } = encoder;
  return context.withSolver(async (solver) => {
    const standing = new Map<Subject, Term>();
    for (const [{ subject }, violation] of new Tracks(encoder, solver, precision, goals, true).violations) {
      standing.set(subject, terms.or(standing.get(subject) ?? terms.false, violation));
    }
    solver.add(terms.or(...[...standing].map(([subject, fails]) => terms.and(encoder.switchFor(subject), fails))));
    // Independent guesses fail in one model as easily as in many, so at first every group must give one up each time.
    const inStep = terms.symbol('inStep', 'Bool', false);
    const groups = new Map<object, Term[]>();
    for (const [subject, fails] of standing) {
      const group = groupOf(subject);
      if (group) groups.set(group, [...(groups.get(group) ?? []), terms.and(encoder.switchFor(subject), fails)]);
    }
    for (const failures of groups.values()) solver.add(terms.implies(inStep, terms.or(...failures)));
    let isInStep = groups.size > 1;

    while (standing.size > 0) {
      const assumed = [...subjects].map((each) => encoder.switchFor(each));
      const answer = await solver.check(isInStep ? [inStep, ...assumed] : assumed);
      if (answer !== 'sat' && isInStep) {
        isInStep = false;
        continue;
      }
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
  }, terms.isRough);
}
