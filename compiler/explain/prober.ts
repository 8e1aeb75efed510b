import { createInterpreter } from '../interpret/interpreter.js';
import type { Engine, Failure } from '../ir/engine.js';
import type { Program } from '../ir/program.js';

/** Runs a program with no rests. Undefined if there is none, or it is too large. */
export type Prober = (
  probe: Program | undefined,
) => Promise<{ engine: Engine; failure: Failure | undefined } | undefined>;

/** The interpreter answers small probes at once; past this much work, compiling is quicker. */
const QUICK_WORK = 20_000_000;
/** Each takes a second or two, and a long log can refuse thousands of rows. */
const MAX_COMPILES = 8;

export function createProber(compile: ((probe: Program) => Promise<Engine>) | undefined): Prober {
  let compiles = 0;
  return async (probe) => {
    if (!probe) return undefined;
    let engine: Engine | undefined = createInterpreter(probe, compile ? { maxWork: QUICK_WORK } : {});
    let failure = engine.start();
    if (failure?.status !== 'limit') return { engine, failure };
    if (!compile || compiles++ >= MAX_COMPILES) return undefined;
    // The failure stands whether or not it can be explained.
    engine = await compile(probe).catch(() => undefined);
    failure = engine?.start();
    return engine && failure?.status !== 'limit' ? { engine, failure } : undefined;
  };
}
