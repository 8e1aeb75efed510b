import { HORIZON, type Subject } from '../encode/subjects.js';
import { Tracks } from '../encode/tracks.js';
import type { Confirmer } from '../search/confirm.js';
import type { Context } from '../smt/solver.js';
import type { Term } from '../smt/term.js';
import { type Bench, encodeAt, type Level } from './induction.js';
import { eventsPassed, readingsOf } from './model.js';

/** The encoding allows some runs that cannot happen. After this many, a deeper or more exact one is a better bet. */
const MAX_FALSE_ALARMS = 4;

/**
 * Looks for a failure of `subjects` within `level.peel` iterations of each loop. If there is none, and no loop can run
 * longer, that proves them.
 */
export async function unroll(
  bench: Bench,
  context: Context,
  level: Level,
  subjects: readonly Subject[],
  confirmer: Confirmer,
): Promise<void> {
  if (subjects.length === 0) return;
  const encoder = encodeAt(bench, level, [...subjects, HORIZON], subjects[0]?.kind === 'risk');
  const { terms, goals, events } = encoder;
  const [failing, overrunning] = [terms.symbol('failing', 'Bool', false), terms.symbol('overrunning', 'Bool', false)];

  await context.withSolver(async (solver) => {
    const tracks = new Tracks(encoder, solver, level, goals);
    const any = (isHorizon: boolean): Term =>
      terms.or(
        ...[...tracks.violations].flatMap(([{ subject }, each]) => ((subject === HORIZON) === isHorizon ? each : [])),
      );
    solver.add(terms.and(terms.implies(failing, any(false)), terms.implies(overrunning, any(true))));
    for (let alarms = 0; alarms < MAX_FALSE_ALARMS; alarms++) {
      const answer = await tracks.check([failing]);
      if (answer === 'unsat' && alarms === 0 && (await tracks.check([overrunning])) === 'unsat') {
        bench.onQuery?.(solver.script(`no failure in ${level.peel} iterations`, answer, [failing]));
        bench.onQuery?.(solver.script(`no run of more than ${level.peel} iterations`, answer, [overrunning]));
        for (const each of subjects) bench.ledger.prove(each, 'complete unrolling');
      }
      if (answer !== 'sat') return;
      const steps = eventsPassed(events, { encoder, solver, tracks }).filter((event) => event.kind === 'step');
      const trace = steps.map((step) => readingsOf(step, solver));
      const same = steps.flatMap(({ readings }) =>
        readings.flatMap(({ value, present }) =>
          solver.holds(present) ? [present, terms.equal(value, terms.number(solver.value(value)))] : terms.not(present),
        ),
      );
      if (await confirmer.confirm({ trace, method: 'unrolling' })) return;
      solver.add(terms.not(terms.and(...same)));
    }
  }, terms.isRough);
}
