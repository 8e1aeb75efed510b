import { createController, type Readings } from '../mpl.js';
import { Flight } from '../simulator/flight.js';
import { ROUGH_DAY } from '../simulator/sensors.js';
import type { Replay } from './host.js';

/** The descent that every host replays, and what each must answer. */
export function referenceDescent(): { trace: Readings[]; steps: Replay['steps'] } {
  const { frames } = new Flight(createController(), ROUGH_DAY, 1).finish();
  return {
    trace: frames.map((frame) => frame.readings),
    steps: frames.map(({ engine, belief }) => ({ engine, height: belief })),
  };
}
