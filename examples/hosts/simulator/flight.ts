import type { Controller, Readings, Run, StepError } from '../mpl.js';
import { type Faults, Sensors } from './sensors.js';
import { type Phase, Vehicle } from './vehicle.js';

/** One tick of a descent. */
export interface Frame {
  readonly height: number;
  readonly phase: Phase;
  readonly readings: Readings;
  /** A radar reading that the controller refused in this tick. */
  readonly refused: number | undefined;
  readonly belief: Run[];
  readonly engine: number;
  readonly stepMs: number;
}

/** The closed loop: the sensors feed the compiled controller, and its command drives the vehicle. */
export class Flight {
  readonly vehicle = new Vehicle();
  readonly frames: Frame[] = [];
  private readonly sensors: Sensors;

  constructor(
    private readonly controller: Controller,
    faults: Readonly<Faults>,
    seed: number,
  ) {
    this.sensors = new Sensors(faults, seed);
    controller.reset();
  }

  get over(): boolean {
    return this.controller.status === 'done';
  }

  tick(): Frame {
    const { controller, vehicle, sensors } = this;
    vehicle.advance(controller.outputs.engine === 1);
    const { height, phase } = vehicle;

    let readings = sensors.read(height);
    let refused: number | undefined;
    let stepMs: number;
    try {
      stepMs = this.timedStep(readings);
    } catch (error) {
      if ((error as StepError).status !== 'impossible') throw error;
      // A failed step changes nothing, so we can ask the radar again and retry.
      refused = readings.radar;
      readings = { ...readings, radar: sensors.radar(height) };
      stepMs = this.timedStep(readings);
    }

    const { engine } = controller.outputs;
    const frame = { height, phase, readings, refused, belief: controller.belief('height'), engine, stepMs };
    this.frames.push(frame);
    return frame;
  }

  finish(): this {
    while (!this.over) this.tick();
    return this;
  }

  private timedStep(readings: Readings): number {
    const start = performance.now();
    this.controller.step(readings);
    return performance.now() - start;
  }
}

/** Where a monitor that trusts any leg that reports contact twice running would have cut the engine, if in the air. */
export function naiveCutoff(frames: readonly Frame[]): Frame | undefined {
  return frames.find(({ height, readings }, at) => {
    const before = frames[at - 1]?.readings;
    return height > 0 && before && (readings.leg_1 & before.leg_1) | (readings.leg_2 & before.leg_2);
  });
}

/** The mean over many replays of these frames, because one step is shorter than a clock's tick. */
export function meanStepMs(controller: Controller, frames: readonly Frame[], forMs: number): number {
  const trace = frames.map((frame) => frame.readings);
  const start = performance.now();
  let steps = 0;
  do {
    controller.reset();
    for (const readings of trace) controller.step(readings);
    steps += trace.length;
  } while (performance.now() - start < forMs);
  return (performance.now() - start) / steps;
}
