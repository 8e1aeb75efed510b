import { compile } from '../compiler/index.js';
import type { Row } from './workloads.js';

export interface Controller {
  step(readings: Row): unknown;
  reset(): void;
  readonly outputs: Row;
  belief(name: string): [low: number, high: number][];
  snapshot(): Uint8Array;
}

export interface Generated {
  readonly js: string;
  readonly wasm: Uint8Array;
  createController(): Controller;
}

/** What a user gets by importing the generated module. */
export async function generate(source: string, defines?: Record<string, number>, simd?: boolean): Promise<Generated> {
  const { js, wasm } = await compile(source, { defines, simd });
  const { createController } = await import(`data:text/javascript,${encodeURIComponent(js)}`);
  return { js, wasm, createController };
}

export const nanoseconds = (): number => Number(process.hrtime.bigint());

export function quantile(values: ArrayLike<number>, fraction: number): number {
  const sorted = Float64Array.from(values).sort();
  return sorted[Math.min(sorted.length - 1, Math.floor(fraction * sorted.length))] ?? Number.NaN;
}

export function formatTime(ns: number): string {
  const [value, unit] =
    ns < 1e3 ? [ns, 'ns'] : ns < 1e6 ? [ns / 1e3, 'µs'] : ns < 1e9 ? [ns / 1e6, 'ms'] : [ns / 1e9, 's'];
  return `${Number(value.toPrecision(3))} ${unit}`;
}
