// Flies one descent with the compiled lander in the loop. Usage: node main.js [SEED]
import { createController } from '../mpl.js';
import { Flight, type Frame, meanStepMs, naiveCutoff } from './flight.js';
import { formatDuration, formatRuns } from './format.js';
import { ROUGH_DAY } from './sensors.js';
import { TICK } from './vehicle.js';

const BUDGET_MS = 10;

const seed = Number(process.argv[2] ?? 1);
if (!Number.isInteger(seed)) {
  console.error(`error: the seed must be an integer, not ${process.argv[2]}`);
  process.exit(2);
}

const lander = createController();
const { frames, vehicle } = new Flight(lander, { ...ROUGH_DAY, radarSpikes: true }, seed).finish();
const fooled = naiveCutoff(frames);
const firstRefusal = frames.find((frame) => frame.refused !== undefined);

function event(frame: Frame, before: Frame | undefined): string {
  if (frame.engine === 0) return 'touchdown is certain: engine cut';
  if (frame === fooled) return 'the legs report contact: not believed';
  if (frame === firstRefusal) return `radar said ${frame.refused}: refused, read again`;
  if (frame.phase === before?.phase) return '';
  return { parachute: 'under the parachute', powered: 'on the engine', falling: 'falling', grounded: 'contact' }[
    frame.phase
  ];
}

function printRow(time: string, height: string, radar: string, legs: string, belief: string, note: string): void {
  const numbers = [time.padStart(7), height.padStart(7), radar.padStart(6), legs.padStart(5)];
  console.log(`${numbers.join(' ')}  ${belief.padEnd(15)} ${note}`.trimEnd());
}

console.log('Mars Polar Lander, from 8000 m, with a noisy radar and glitching leg sensors\n');
printRow('time', 'height', 'radar', 'legs', 'believed height', '');
for (const [at, frame] of frames.entries()) {
  const note = event(frame, frames[at - 1]);
  if (note === '' && (at + 1) % 20 !== 0) continue;
  const { radar, leg_1, leg_2 } = frame.readings;
  const time = `${((at + 1) * TICK).toFixed(1)} s`;
  printRow(time, `${frame.height} m`, `${radar}`, `${leg_1} ${leg_2}`, formatRuns(frame.belief), note);
}

const landed = vehicle.phase === 'grounded';
const slowest = Math.max(...frames.map((frame) => frame.stepMs));
const mean = meanStepMs(lander, frames, 200);
console.log(
  landed
    ? `\nTouchdown at ${vehicle.speed.toFixed(1)} m/s, and the engine was cut on the ground, after ${frames.length} steps.`
    : `\nThe engine was cut at ${vehicle.height} m.`,
);
console.log(
  `Step latency: ${formatDuration(slowest)} at worst in this flight, ${slowest < BUDGET_MS ? 'inside' : 'over'} the`,
  `${BUDGET_MS} ms budget; ${formatDuration(mean)} on average when replayed.`,
);
process.exitCode = landed ? 0 : 1;
