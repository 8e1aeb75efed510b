import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import asc from 'assemblyscript/asc';
import { analyze } from '../compiler/frontend.js';
import { createInterpreter } from '../compiler/interpret/interpreter.js';
import { generate, nanoseconds } from './controllers.js';
import { projectFile, type Row, readProjectFile, type Workload } from './workloads.js';

export interface Contestant {
  readonly name: string;
  readonly target?: number | undefined;
  /** Too slow to take part in every round. */
  readonly slow?: boolean;
  /** The mean time of a step over the whole trace, in nanoseconds. */
  round(): number;
}

/** Each round lasts about this long, so that the clock is read seldom and a stray interruption spoils one round only. */
const ROUND_NS = 2e6;

let drivers = 0;

/** Every contestant gets a loop of its own, so that none runs through a call site that the others have made slow. */
export function timed<Subject>(subject: Subject, trace: readonly Row[], step: string, reset: () => void): () => number {
  const body = `/* ${drivers++} */ for (let at = 0; at < trace.length; at++) { const row = trace[at]; ${step}; }`;
  const fly = new Function('subject', 'trace', body);
  return () => {
    let [total, flights] = [0, 0];
    for (; total < ROUND_NS; flights++) {
      reset();
      const start = nanoseconds();
      fly(subject, trace);
      total += nanoseconds() - start;
    }
    return total / flights / trace.length;
  };
}

export async function compiled({ name, source, trace, defines, target }: Workload): Promise<Contestant> {
  const controller = (await generate(source, defines)).createController();
  return { name, target, round: timed(controller, trace, 'subject.step(row)', () => controller.reset()) };
}

/** A filter of bench/peers. */
export interface Peer {
  reset(): void;
  step(...readings: number[]): number;
}

export async function buildPeer(name: string): Promise<Peer> {
  // The linter cannot parse a decorator on a function, so the files have them as comments.
  const source = readProjectFile(`bench/peers/${name}-hand.ts`).replaceAll('/** @inline */', '@inline');
  const { binary, error, stderr } = await asc.compileString(source, {
    optimizeLevel: 3,
    runtime: 'stub',
    use: ['abort='],
    enable: ['simd'],
    noAssert: true,
  });
  if (!binary) throw new Error(String(stderr), { cause: error });
  return new WebAssembly.Instance(new WebAssembly.Module(binary as BufferSource)).exports as unknown as Peer;
}

export async function handWritten(trace: readonly Row[]): Promise<Contestant> {
  const filter = await buildPeer('mpl');
  const step =
    'if (subject.step(row.radar, row.leg_1, row.leg_2) < 0) throw new Error("the hand-written filter failed")';
  return { name: 'mpl, by hand (H)', round: timed(filter, trace, step, () => filter.reset()) };
}

/** The path of the built program. Absent where g++ or the library is. */
export function buildOnBuddy(name: string, scratch: string): string | undefined {
  const [source, program] = [fileURLToPath(projectFile(`bench/peers/${name}-bdd.cpp`)), join(scratch, `${name}-bdd`)];
  try {
    execFileSync('g++', ['-O2', source, '-lbdd', '-o', program], { stdio: 'ignore' });
    return program;
  } catch {
    return undefined;
  }
}

/** It runs as a process of its own, and times itself. */
export function buddy(trace: readonly Row[], scratch: string): Contestant | undefined {
  const program = buildOnBuddy('mpl', scratch);
  if (!program) return undefined;
  const input = trace.map((row) => `${row.radar} ${row.leg_1} ${row.leg_2}\n`).join('');
  return {
    name: 'mpl, on BuDDy',
    slow: true,
    round: () => JSON.parse(execFileSync(program, { input, encoding: 'utf8' })).meanNs,
  };
}

export function interpreted({ name, source, trace }: Workload): Contestant {
  const { program } = analyze(source);
  if (!program) throw new Error(`${name} does not compile`);
  const engine = createInterpreter(program);
  const step =
    'if (subject.step(subject.pending.map(({ name }) => row[name]))) throw new Error("the interpreter failed")';
  return { name: `${name}, interpreted`, slow: true, round: timed(engine, trace, step, () => engine.start()) };
}
