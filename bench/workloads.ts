import { readFileSync } from 'node:fs';
import { simulate } from '../compiler/index.js';

export type Row = Readonly<Record<string, number | readonly number[]>>;

export interface Workload {
  readonly name: string;
  readonly source: string;
  readonly trace: readonly Row[];
  readonly defines?: Record<string, number>;
  /** The most that a mean step should take, as a multiple of the hand-written lander's. */
  readonly target?: number;
  /** Whether the interpreter gets through it in seconds. */
  readonly interpreted?: boolean;
}

export const projectFile = (path: string): URL => new URL(`../../${path}`, import.meta.url);
export const readProjectFile = (path: string): string => readFileSync(projectFile(path), 'utf8');

export function traceOf(name: string): Record<string, number>[] {
  const lines = readProjectFile(`examples/${name}.trace.jsonl`).split('\n');
  return lines.filter(Boolean).map((line) => JSON.parse(line));
}

/** Readings by flat name, with the elements of each array gathered as a host passes them. */
export function rowOf(readings: Readonly<Record<string, unknown>>): Row {
  const row: Record<string, number | number[]> = {};
  for (const [name, value] of Object.entries(readings)) {
    const [key = name, index] = name.split('[');
    row[key] = index ? [...((row[key] ?? []) as number[]), Number(value)] : Number(value);
  }
  return row;
}

function example(name: string, more: Partial<Workload> = {}): Workload {
  return { name, source: readProjectFile(`examples/${name}.blimp`), trace: traceOf(name), ...more };
}

function rewordedLander(name: string): Workload {
  return { name, source: readProjectFile(`bench/programs/${name}.blimp`), trace: traceOf('mpl'), target: 4 };
}

const tanksName = (count: number): string => `tank-arrays-${count}`;

/** Each tank has readings of its own, from a simulation. */
async function tankArrays(count: number): Promise<Workload> {
  const [source, defines] = [readProjectFile('bench/programs/tank-arrays.blimp'), { N: count }];
  const trace: Row[] = [];
  for await (const { readings } of simulate(source, { defines, steps: traceOf('tanks').length })) {
    const gauge = Object.values(readings ?? {}).map(Number);
    if (gauge.length > 0) trace.push({ gauge });
  }
  return { name: tanksName(count), source, trace, defines };
}

/** Those of these names, or all if none is given. */
export async function workloads(only: readonly string[]): Promise<Workload[]> {
  const isWanted = (name: string): boolean => only.length === 0 || only.includes(name);
  const recorded = [
    example('mpl', { target: 3 }),
    example('uav', { target: 0.25, interpreted: true }),
    example('mpl-cm', { target: 10 }),
    example('tanks', { target: 3 }),
    example('hopper', { target: 10 }),
    example('rover', { target: 25 }),
    example('valves', { target: 25, interpreted: true }),
    example('mpl-exp', { interpreted: true }),
    rewordedLander('mpl-copies'),
    rewordedLander('mpl-reordered'),
  ];
  const simulated = [8, 80].filter((count) => isWanted(tanksName(count))).map(tankArrays);
  return [...recorded.filter(({ name }) => isWanted(name)), ...(await Promise.all(simulated))];
}
