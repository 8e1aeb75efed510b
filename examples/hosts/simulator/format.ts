import type { Run } from '../mpl.js';

export function formatRuns(runs: readonly Run[]): string {
  return runs.map(([low, high]) => (low === high ? `${low}` : `${low}..${high}`)).join(', ');
}

export function formatDuration(ms: number): string {
  const [value, unit] = ms >= 1 ? [ms, 'ms'] : ms >= 0.001 ? [ms * 1e3, 'µs'] : [ms * 1e6, 'ns'];
  return `${value >= 100 ? Math.round(value) : value.toPrecision(2)} ${unit}`;
}
