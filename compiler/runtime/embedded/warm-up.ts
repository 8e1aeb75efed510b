import type { Machine } from './machine.js';

const WARM_UP_BUDGET = 100000;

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
}
