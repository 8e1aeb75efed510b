import type { Run } from '../ir/engine.js';

/** `1..5 9 12..20`, with the middle left out beyond `most` runs. */
export function formatRuns(runs: readonly Run[], most = Number.POSITIVE_INFINITY): string {
  return abridge(runs, most, '..', '...').join(' ');
}

/** `1 to 5, 9 or 12 to 20`. */
export function describeRuns(runs: readonly Run[]): string {
  const unpaired = runs.flatMap(([low, high]): Run[] =>
    high === low + 1
      ? [
          [low, low],
          [high, high],
        ]
      : [[low, high]],
  );
  const parts = abridge(unpaired, 8, ' to ', '...');
  const last = parts.pop() ?? 'nothing';
  return parts.length > 0 ? `${parts.join(', ')} or ${last}` : last;
}

function abridge(runs: readonly Run[], most: number, between: string, gap: string): string[] {
  const show = ([low, high]: Run): string => (low === high ? `${low}` : `${low}${between}${high}`);
  if (runs.length <= most) return runs.map(show);
  return [...runs.slice(0, most - 1).map(show), gap, ...runs.slice(-1).map(show)];
}
