import { type Attempt, isRest } from '../../compiler/ir/frame.js';
import type { Session } from '../../compiler/run/session.js';
import { isFailure } from '../campaign.js';
import { replay, type Trace } from '../replay.js';
import { type Origin, showFailure } from '../report/reporter.js';
import type { Simulator } from '../simulator.js';

/** Steps that succeed, from the first rest on. */
export type Episode = readonly Attempt[];

export interface Workload {
  readonly episodes: readonly Episode[];
  /** Whether a step failed. That has been reported, and the steps before it are kept. */
  readonly failed: boolean;
}

const SAMPLE = { steps: 10_000, runs: 1000, milliseconds: 1000 };

export async function traceWorkload(origin: Origin, session: Session, trace: Trace): Promise<Workload> {
  const episode: Attempt[] = [];
  const exit = await replay(session, trace, {
    frame({ step, taken, readings }) {
      if (step > 0) episode.push({ step, taken, readings });
    },
    failure: async (frame, where) => showFailure(origin, frame, where),
    summarize() {},
  });
  return { episodes: episode.length > 0 ? [episode] : [], failed: exit !== 0 };
}

export async function sampledWorkload(origin: Origin, simulator: Simulator): Promise<Workload> {
  const episodes: Episode[] = [];
  const deadline = performance.now() + SAMPLE.milliseconds;
  let [steps, failed] = [0, false];
  const isEnough = (): boolean => steps >= SAMPLE.steps || (steps > 0 && performance.now() > deadline);
  for (let run = 0; run < SAMPLE.runs && !failed && !isEnough(); run++) {
    const seed = simulator.firstSeed + run;
    const episode: Attempt[] = [];
    for (const frame of simulator.run(seed, undefined)) {
      const { step, taken, readings } = frame;
      if (!isRest(frame)) {
        failed = isFailure(frame.status);
        if (failed) showFailure(origin, await simulator.explain(frame), `seed ${seed}`);
      } else if (step > 0) {
        episode.push({ step, taken, readings });
        steps++;
        if (isEnough()) break;
      }
    }
    if (episode.length > 0) episodes.push(episode);
  }
  return { episodes, failed };
}
