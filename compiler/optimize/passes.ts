/** Every optimisation that can be switched off. None changes a result, which tests check one by one. */
export const PASSES = [
  'fold',
  'drop-dead',
  'separate-uses',
  'push-readings',
  'enter-branches',
  'absorb-choices',
  'substitute',
  'schedule',
  'tabulate',
  'unnest',
  'saturate-counters',
  'share-cells',
  'factors',
  'merge-points',
  'lane-first',
  'run-lanes',
  'bitset-lanes',
  'direct-index',
  'one-run',
  'roll',
] as const;

export type Pass = (typeof PASSES)[number];
