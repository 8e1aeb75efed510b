import { type Machine, restOf } from './machine.js';

const WARM_UP_BUDGET = 100000;
/** V8 stops to compile a faster entry to a WebAssembly function at its thousandth call. */
const IDLE_CALLS = 1000;

/**
 * Engines compile a function at its first call. This pays for that now, with a step whose loop budget is so small that
 * no readings can make it slow. `step` says whether it moved the controller from its first rest.
 */
export function warmUp(machine: Machine, step: () => boolean): void {
  const { budget } = machine.manifest.addresses;
  machine.words[budget / 4] = WARM_UP_BUDGET;
  const moved = step();
  machine.words[budget / 4] = 0;
  if (moved) machine.raw.reset();

  // A controller that is done does nothing when stepped.
  const rest = restOf(machine);
  moveTo(machine, -1);
  for (let call = 0; call < IDLE_CALLS; call++) machine.raw.step();
  moveTo(machine, rest);
}

function moveTo(machine: Machine, rest: number): void {
  machine.words[machine.manifest.addresses.rest / 4] = rest;
  machine.raw.resume();
}
