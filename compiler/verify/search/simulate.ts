import type { Engine, Readings, Run } from '../../ir/engine.js';
import type { Program } from '../../ir/program.js';
import { Outliers } from '../../simulate/outliers.js';
import { createRandom, type Random } from '../../simulate/random.js';
import { Sampler } from '../../simulate/sampler.js';
import { Truth } from '../../simulate/truth.js';
import type { Search } from './explore.js';
import { fitted } from './readings.js';

const SHORTEST_RUN = 512;
const LONGEST_RUN = 262_144;
const OUTLIERS = [0, 0.05, 0.5, 1];
const WILD_ERROR = 1e6;
const DROPOUTS = [0.1, 0.5, 0, 1, 0.9];

/**
 * Each choice keeps one habit for a whole run: to sample as usual, or nearly always to take its least or its greatest
 * value. Failures that need the same bad luck many times running are then common.
 */
class HabitSampler extends Sampler {
  private readonly habits = new Map<object, { pull: number; upward: boolean; favourite: number }>();

  constructor(
    random: Random,
    private readonly samples: readonly number[],
    private readonly isHabitual: boolean,
  ) {
    super(random, random() < 0.5 ? 'edges' : 'uniform');
  }

  override pick(site: object, candidates: readonly Run[], allowed: (value: number) => boolean): number | undefined {
    const { random, samples } = this;
    const anyOf = <T>(values: readonly T[]): T => values[Math.floor(random() * values.length)] as T;
    const habit = this.habits.get(site) ?? {
      pull: this.isHabitual ? anyOf([0, 0.9, 1, 1]) : 0,
      upward: random() < 0.5,
      favourite: anyOf(samples),
    };
    this.habits.set(site, habit);
    const isPulled = random() < habit.pull;
    if ('mode' in site) return isPulled ? habit.favourite : anyOf(samples);
    const edge = habit.upward ? candidates.at(-1)?.[1] : candidates[0]?.[0];
    return isPulled && edge !== undefined && allowed(edge) ? edge : super.pick(site, candidates, allowed);
  }
}

/** Closed-loop runs, one after another, with the same seeds every time. `program` comes from `instrument`. */
export function* simulate(program: Program, engine: Engine, samples: readonly number[]): Search<undefined> {
  // The start is the same in every run. If it fails or ends the program, exploration has seen all there is.
  if (engine.start() || engine.status === 'done') return undefined;
  for (let run = 1; ; run++) {
    const sampler = new HabitSampler(createRandom(run), samples, run % 3 !== 1);
    const outliers = new Outliers(OUTLIERS[run % OUTLIERS.length] ?? 0, sampler.random, WILD_ERROR ** ((run % 7) / 6));
    const truth = new Truth(program, {
      sampler,
      outliers,
      inputs: new Map(),
      dropout: DROPOUTS[run % DROPOUTS.length] ?? 0,
    });
    // Every second run is twice as long, every fourth four times, and so on: each length gets an equal share.
    const length = Math.min(LONGEST_RUN, SHORTEST_RUN * (run & -run));
    const trace: Readings[] = [];
    let failure = engine.start();
    while (!failure && engine.status === 'waiting' && trace.length < length && !truth.follow(engine.notes())) {
      yield undefined;
      outliers.beginStep();
      const setback = truth.sense();
      // A truth that has faulted or dropped out gives no more readings, but the rest of the belief may take these.
      const readings = fitted(engine, truth.readings);
      trace.push(readings);
      failure = engine.step(readings);
      if (setback) break;
    }
    yield failure && failure.status !== 'impossible' ? { failure, trace: () => trace } : undefined;
  }
}
