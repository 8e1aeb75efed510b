import { enclosedCase, findUnsoundness } from '../support/enclosure-case.js';
import { campaign, features, hasRecovery, isFleet } from './campaign.js';

campaign('lose no environment when enclosed', {
  count: 5000,
  generate: (seed) => enclosedCase(seed, { features, fleet: isFleet(seed), recovery: hasRecovery(seed) }),
  check(generated, seed, tally) {
    // Left to itself, the planner keeps most of these small programs exact.
    const options = {
      ...(seed % 10 > 0 && { representation: 'enclosure' }),
      ...(seed % 11 === 0 && { maxRows: 1 + (seed % 3) }),
    };
    return findUnsoundness(generated, seed, tally, {
      targets: seed % 25 === 1 ? ['wasm', 'js'] : ['wasm'],
      ...options,
    });
  },
  covers: ['enclosure', 'long run'],
});
