import { createController } from '../mpl.js';
import { Flight, type Frame, meanStepMs } from '../simulator/flight.js';
import { formatDuration, formatRuns } from '../simulator/format.js';
import { type Faults, ROUGH_DAY } from '../simulator/sensors.js';
import { TICK } from '../simulator/vehicle.js';
import { drawCharts } from './charts.js';
import { drawScene } from './scene.js';

const element = <Kind extends HTMLElement>(id: string) => document.getElementById(id) as Kind;
const form = element<HTMLFormElement>('faults');
const pause = element<HTMLButtonElement>('pause');
const query = new URLSearchParams(location.search);

const lander = createController();
const faults: Faults = { ...ROUGH_DAY };
let seed = Number(query.get('seed')) || 1;
let paused = query.has('paused');
let flight: Flight;
/** Seconds of flight that have passed on screen but are not yet simulated. */
let owed = 0;
let lastTime = 0;

function readFaults(): void {
  const data = new FormData(form);
  for (const name of ['noisyRadar', 'glitches', 'deploymentShock', 'radarSpikes'] as const)
    faults[name] = data.has(name);
  const [leg, value] = String(data.get('stuck')).split(',').map(Number) as (0 | 1)[];
  faults.stuck = leg === undefined || value === undefined ? undefined : { leg, value };
}

function startDescent(): void {
  readFaults();
  flight = new Flight(lander, faults, seed);
  flight.tick();
  owed = 0;
  draw();
}

function describe(frame: Frame): string {
  if (frame.engine === 0)
    return `Touchdown at ${flight.vehicle.speed.toFixed(1)} m/s. Only height 0 is left, so the engine is cut.`;
  if (frame.height === 0) return 'On the ground, but the readings do not prove it yet.';
  const refused = flight.frames.slice(-8).findLast((recent) => recent.refused !== undefined)?.refused;
  if (refused !== undefined)
    return `No height fits a radar reading of ${refused} m. That step was refused, and retried.`;
  if (frame.height <= 1600 && frame.phase === 'parachute')
    return 'The legs unfold. Any contact they report is not believed.';
  return frame.phase === 'parachute' ? 'Under the parachute.' : 'Braking on the engine.';
}

function draw(): void {
  const frame = flight.frames.at(-1) as Frame;
  drawScene(element('scene'), frame);
  drawCharts(element('charts'), flight.frames);
  element('height').textContent = `${frame.height} m`;
  element('belief').textContent = `${formatRuns(frame.belief)} m`;
  element('engine').textContent = frame.engine === 1 ? 'keep' : 'cut';
  const [status, text] = [element('status'), describe(frame)];
  if (status.textContent !== text) status.textContent = text;
  pause.textContent = paused ? 'Resume' : 'Pause';
  pause.disabled = flight.over;
}

function animate(time: number): void {
  // A hidden tab gets no frames, and should not leap ahead when it returns.
  const elapsed = Math.min(0.25, (time - lastTime) / 1000);
  lastTime = time;
  if (!paused && !flight.over) {
    owed += elapsed * Number(element<HTMLSelectElement>('speed').value);
    for (; owed >= TICK && !flight.over; owed -= TICK) flight.tick();
    draw();
  }
  requestAnimationFrame(animate);
}

form.addEventListener('change', ({ target }) => (target instanceof HTMLSelectElement ? startDescent() : readFaults()));
pause.addEventListener('click', () => {
  paused = !paused;
  draw();
});
element('restart').addEventListener('click', () => {
  seed++;
  paused = false;
  startDescent();
});
addEventListener('resize', draw);

const rehearsal = new Flight(lander, ROUGH_DAY, seed).finish();
element('latency').textContent = formatDuration(meanStepMs(lander, rehearsal.frames, 100));
startDescent();
requestAnimationFrame(animate);
