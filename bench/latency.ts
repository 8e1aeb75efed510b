import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Controller, formatTime, generate, nanoseconds, quantile } from './controllers.js';
import { lostRobot } from './generated-programs.js';
import { type Row, readProjectFile, traceOf } from './workloads.js';

const FRESH_PROCESSES = 15;
const STEPS = 1_000_000;
const GROUND_STEPS = 100_000;
const GROUND_STRETCH = 10_000;

/** The worst cases: first steps, the tail, and a long stay on the ground. */
export async function measureLatency(scratch: string): Promise<void> {
  const lander = await generate(readProjectFile('examples/mpl.blimp'));
  const robot = await generate(lostRobot(256));
  const descent = traceOf('mpl');
  const controller = lander.createController();
  const tail = singleSteps(controller, descent);
  const [early, late] = onTheGround(controller);
  const rows = [
    ['Lander, slowest step of the first descent in a new process', inNewProcesses(lander.js, descent, scratch)],
    ['Lander, first step in a new process', inNewProcesses(lander.js, descent.slice(0, 1), scratch)],
    [
      'Lander, a million steps',
      `median ${formatTime(quantile(tail, 0.5))}, p99.9 ${formatTime(quantile(tail, 0.999))}, slowest ${formatTime(quantile(tail, 1))}`,
    ],
    ['Lander on the ground, first 10,000 steps', early],
    ['Lander on the ground, last 10,000 of 100,000 steps', late],
    [
      'Robot on a 256 x 256 map, first step in a new process',
      inNewProcesses(robot.js, [{ dx: 1, dy: 0, touching: 1 }], scratch),
    ],
  ];
  console.log(['| Case | Time |', '|---|---|', ...rows.map((row) => `| ${row.join(' | ')} |`)].join('\n'));
}

/** The slowest step of the trace, before the host has optimised anything. */
function inNewProcesses(js: string, trace: readonly Row[], scratch: string): string {
  writeFileSync(join(scratch, 'controller.mjs'), js);
  writeFileSync(
    join(scratch, 'first.mjs'),
    `import { createController } from './controller.mjs';
    const controller = createController();
    let slowest = 0n * process.hrtime.bigint();
    for (const row of ${JSON.stringify(trace)}) {
      const start = process.hrtime.bigint();
      controller.step(row);
      const time = process.hrtime.bigint() - start;
      if (time > slowest) slowest = time;
    }
    console.log(String(slowest));`,
  );
  const times = Array.from({ length: FRESH_PROCESSES }, () =>
    Number(execFileSync(process.execPath, [join(scratch, 'first.mjs')])),
  );
  return `median ${formatTime(quantile(times, 0.5))}, worst of ${FRESH_PROCESSES} ${formatTime(quantile(times, 1))}`;
}

/** Each time includes one reading of the clock. */
function singleSteps(controller: Controller, descent: readonly Row[]): Float64Array {
  return new Float64Array(STEPS).map((_, step) => {
    if (step % descent.length === 0) controller.reset();
    const row = descent[step % descent.length] as Row;
    const start = performance.now();
    controller.step(row);
    return (performance.now() - start) * 1e6;
  });
}

/** One leg's sensor flickers, so touchdown is never certain. */
function onTheGround(controller: Controller): [early: string, late: string] {
  const flicker = traceOf('mpl.flicker');
  controller.reset();
  for (const row of flicker) controller.step(row);
  const cycle = flicker.slice(-2);
  const stretches = Array.from({ length: GROUND_STEPS / GROUND_STRETCH }, () => {
    const start = nanoseconds();
    for (let step = 0; step < GROUND_STRETCH; step++) controller.step(cycle[step % 2] as Row);
    return `mean ${formatTime((nanoseconds() - start) / GROUND_STRETCH)}, state of ${controller.snapshot().length} bytes`;
  });
  return [stretches[0] ?? '', stretches.at(-1) ?? ''];
}
