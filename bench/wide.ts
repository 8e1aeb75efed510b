import { type SimulateOptions, simulate } from '../compiler/index.js';
import { buildPeer, type Contestant, handWritten, timed } from './contestants.js';
import { type Controller, formatTime, generate, nanoseconds, quantile } from './controllers.js';
import { type Row, readProjectFile, rowOf, traceOf } from './workloads.js';

const STEPS = 100;
const WARM_ROUNDS = 3;
const ROUNDS = 25;
const HARDEST_REPLAYS = 7;
const BUDGET_NS = 10e6;

interface Model {
  readonly name: string;
  readonly file: string;
  readonly defines?: Record<string, number>;
  /** The most that a mean step should take, as a multiple of H or of another row. */
  readonly target?: readonly [multiple: number, of: string];
  /** The hand-written filter's arguments, and the output that it gives. */
  readonly peer?: readonly [readings: string, output: string];
  readonly alsoScalar?: boolean;
}

const H = 'H';
const wide = (name: string): string => `bench/programs/wide/${name}.blimp`;
const GAPS = Array.from({ length: 8 }, (_, car) => `row.reading[${car}]`).join();

const MODELS: readonly Model[] = [
  { name: 'hopper-100', file: wide('hopper'), target: [200, H], peer: ['row.lidar', 'thrust'] },
  { name: 'hopper-1000', file: wide('hopper'), defines: { R: 1000 }, target: [12, 'hopper-100'] },
  { name: 'platoon-8-100', file: wide('platoon'), target: [15, H], peer: [GAPS, 'spread'], alsoScalar: true },
  { name: 'platoon-8-10000', file: wide('platoon'), defines: { R: 10_000 }, target: [15, H] },
  { name: 'platoon-16-100', file: wide('platoon'), defines: { CARS: 16 }, alsoScalar: true },
  { name: 'voter-3-100', file: wide('voter'), target: [15, H] },
  { name: 'train', file: wide('train'), target: [150, H] },
  ...['battery', 'nav3d', 'tcas', 'baro'].map((name) => ({ name, file: wide(name) })),
];

/** Models with wide variables, each on a simulated run. */
export async function measureWide(only: readonly string[]): Promise<void> {
  const contestants: Contestant[] = [{ ...(await handWritten(traceOf('mpl'))), name: H }];
  const hardest = new Map<string, number>();
  const models = MODELS.filter(({ name }) => only.length === 0 || only.includes(name));
  for (const model of models) {
    const { name, defines } = model;
    const source = readProjectFile(model.file);
    const trace = await simulatedTrace(source, { defines });
    for (const simd of model.alsoScalar ? [true, false] : [true]) {
      const controller = (await generate(source, defines, simd)).createController();
      const label = simd ? name : `${name}, --no-simd`;
      contestants.push({ name: label, round: timed(controller, trace, 'subject.step(row)', () => controller.reset()) });
      hardest.set(label, hardestStep(controller, trace));
      if (simd && model.peer) contestants.push(await peerOf(model, controller, trace));
    }
  }

  const rounds = Array.from({ length: WARM_ROUNDS + ROUNDS }, () => contestants.map(({ round }) => round()));
  const timesOf = (at: number): number[] => rounds.slice(WARM_ROUNDS).map((times) => times[at] ?? Number.NaN);
  const means = new Map(contestants.map(({ name }, at) => [name, quantile(timesOf(at), 0.5)]));
  console.log('| Model | Mean step | Multiple of H | Target | Hardest step |\n|---|---|---|---|---|');
  for (const [name, mean] of means) {
    const [most, of = H] = models.find((model) => model.name === name)?.target ?? [];
    const ratioTo = (other: string): number => Number((mean / (means.get(other) ?? Number.NaN)).toPrecision(3));
    const relative = of === H ? `${most}` : `${most} times ${of}: ${ratioTo(of)}`;
    const target = most ? `${relative}${ratioTo(of) > most ? ' (missed)' : ''}` : '';
    const worst = hardest.get(name);
    const slowest = worst ? `${formatTime(worst)}${worst > BUDGET_NS ? ' (over 10 ms)' : ''}` : '';
    console.log(`| ${name} | ${formatTime(mean)} | ${ratioTo(H)} | ${target} | ${slowest} |`);
  }
}

export async function simulatedTrace(source: string, options: SimulateOptions): Promise<Row[]> {
  const trace: Row[] = [];
  for await (const { step, status, readings = {} } of simulate(source, { steps: STEPS, redraw: true, ...options })) {
    if (step === 0 || (status !== 'waiting' && status !== 'done')) continue;
    trace.push(rowOf(readings));
  }
  return trace;
}

/** The slowest step, with each taken at its quickest replay. */
export function hardestStep(controller: Controller, trace: readonly Row[]): number {
  const quickest = trace.map(() => Number.POSITIVE_INFINITY);
  for (let replay = 0; replay < HARDEST_REPLAYS; replay++) {
    controller.reset();
    for (const [at, row] of trace.entries()) {
      const start = nanoseconds();
      controller.step(row);
      quickest[at] = Math.min(quickest[at] ?? 0, nanoseconds() - start);
    }
  }
  return Math.max(...quickest);
}

/** It must give the compiled controller's output at every step. */
async function peerOf(
  { name, peer: [readings, output] = ['', ''] }: Model,
  controller: Controller,
  trace: readonly Row[],
): Promise<Contestant> {
  const filter = await buildPeer(name.replace(/-.*/, ''));
  const call = `subject.step(${readings})`;
  const step = new Function('subject', 'row', `return ${call}`);
  filter.reset();
  controller.reset();
  for (const [at, row] of trace.entries()) {
    controller.step(row);
    if (step(filter, row) !== controller.outputs[output]) throw new Error(`${name} by hand differs at step ${at + 1}`);
  }
  return { name: `${name}, by hand`, round: timed(filter, trace, call, () => filter.reset()) };
}
