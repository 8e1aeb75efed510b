import { type Controller, formatTime, generate, nanoseconds, quantile } from './controllers.js';
import { hardestStep, simulatedTrace } from './wide.js';
import { type Row, readProjectFile } from './workloads.js';

const MODELS = ['altitude', 'ground', 'flight'];
const BUDGET_NS = 10e6;
const MISSION_STEPS = 100_000;
/** Single steps differ with their readings, so a mission's early and late stretches are compared. */
const STRETCH = 500;
const FIRST_COMPARED = 100;

const sourceOf = (name: string): string => readProjectFile(`bench/programs/enclosed/${name}.blimp`);
const mean = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0) / values.length;

/** Disturbances at their extremes leave so little room that the solver needs the most pivots. */
export async function measureEnclosed(): Promise<void> {
  console.log('| Model | Mean step | Hardest step | Hardest at the extremes |\n|---|---|---|---|');
  for (const name of MODELS) {
    const source = sourceOf(name);
    const controller = (await generate(source)).createController();
    const [usual, extreme] = [await simulatedTrace(source, {}), await simulatedTrace(source, { strategy: 'edges' })];
    const hardest = [usual, extreme].map((trace) => hardestStep(controller, trace));
    const rounds = Array.from({ length: 5 }, () => {
      controller.reset();
      const start = nanoseconds();
      for (const row of usual) controller.step(row);
      return (nanoseconds() - start) / usual.length;
    });
    const times = hardest.map((time) => `${formatTime(time)}${time > BUDGET_NS ? ' (over 10 ms)' : ''}`);
    console.log(`| ${name} | ${formatTime(quantile(rounds, 0))} | ${times.join(' | ')} |`);
  }
}

/**
 * Whether a step gets slower or looser in a long mission. A young controller and an old one take the same readings, turn
 * about.
 */
export async function measureMissions(only: readonly string[]): Promise<void> {
  console.log(
    `| Model | Time after ${MISSION_STEPS.toLocaleString('en-US')} steps, to that after 100 | Width, likewise |\n|---|---|---|`,
  );
  for (const name of MODELS.filter((each) => only.length === 0 || only.includes(each))) {
    const source = sourceOf(name);
    const { createController } = await generate(source);
    const { lap, watched } = await lapOf(source);
    const [young, old] = [FIRST_COMPARED, MISSION_STEPS].map((steps) => {
      const controller = createController();
      for (let step = 0; step < steps; step++) controller.step(lap[step % lap.length] as Row);
      return { controller, times: [] as number[], widths: [] as number[] };
    }) as [Sample, Sample];
    for (let step = 0; step < STRETCH; step++) {
      for (const { controller, times, widths } of [young, old]) {
        const start = nanoseconds();
        controller.step(lap[step % lap.length] as Row);
        times.push(nanoseconds() - start);
        widths.push(...watched.flatMap((each) => controller.belief(each)).map(([low, high]) => high - low + 1));
      }
    }
    const [time, width] = [
      quantile(old.times, 0.5) / quantile(young.times, 0.5),
      mean(old.widths.map((each, at) => each / (young.widths[at] ?? 0))),
    ];
    console.log(`| ${name} | ${time.toFixed(2)} | ${width.toFixed(2)} |`);
  }
}

interface Sample {
  readonly controller: Controller;
  readonly times: number[];
  readonly widths: number[];
}

/** Readings of a vehicle that holds its place, with no bias: they are its sensors' noise alone, and may be repeated for ever. */
async function lapOf(source: string): Promise<{ lap: Row[]; watched: string[] }> {
  const held = source.replace(/^( *)(\w+) = choose\((-\d+, \d+|abs\(\. - \((?:v|bias|offset).*)\)$/gm, '$1$2 = 0');
  const lap = await simulatedTrace(held, { steps: FIRST_COMPARED });
  return { lap, watched: /^watch (.*)/m.exec(source)?.[1]?.split(', ') ?? [] };
}
