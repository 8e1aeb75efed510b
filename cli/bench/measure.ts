import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { countEnvironments } from '../../compiler/ir/factored-belief.js';
import type { Attempt } from '../../compiler/ir/frame.js';
import { type Build, beliefReader } from '../../compiler/run/session.js';
import { pathOf } from '../../compiler/runtime/embedded/names.js';
import { createEngine } from '../../compiler/runtime/engine.js';
import type { Readings } from '../../compiler/runtime/index.js';
import { readManifest } from '../../compiler/runtime/manifest.js';
import type { Extent, Timing } from './timing.js';
import type { TimingRequest } from './timing-process.js';
import type { Episode } from './workload.js';

/** A bare module has only its bytes. */
export type Measured = Build | (Pick<Build, 'wasm'> & { js?: undefined; inspection?: undefined });

export interface Footprint {
  /** Of the variables that the controller keeps. Null for a bare module, which does not say how it stores them. */
  readonly peakEnvironments: number | null;
  readonly peakBeliefBytes: number;
  readonly memoryBytes: number;
}

export function measureTime({ js, wasm }: Measured, episodes: readonly Episode[], extent: Extent): Timing {
  const request: TimingRequest = {
    controller: js === undefined ? { wasm: Buffer.from(wasm).toString('base64') } : { js },
    episodes: episodes.map((episode) => episode.map(typedReadings)),
    extent,
  };
  const script = fileURLToPath(new URL('./timing-process.js', import.meta.url));
  const child = spawnSync(process.execPath, [...process.execArgv, script], {
    input: JSON.stringify(request),
    encoding: 'utf8',
  });
  if (child.status === 0) return JSON.parse(child.stdout);
  throw new Error(
    `the timing process failed: ${/^\w*Error\b.*/m.exec(child.stderr)?.[0] ?? child.error?.message ?? child.signal}`,
  );
}

/** As a host passes them to `step`, with arrays as arrays. */
function typedReadings({ taken, readings }: Attempt): Readings {
  const fields = new Map<string, number | null | (number | null)[]>();
  for (const [position, { name }] of taken.entries()) {
    const { key, index } = pathOf(name);
    const value = readings[position] ?? null;
    const elements = (fields.get(key) ?? []) as (number | null)[];
    if (index !== undefined) elements[index] = value;
    fields.set(key, index === undefined ? value : elements);
  }
  return Object.fromEntries(fields);
}

export async function measureSpace(build: Measured, episodes: readonly Episode[]): Promise<Footprint> {
  const manifest = readManifest(build.wasm);
  const { factors, factorCount, stateBytes } = manifest.addresses;
  const engine = createEngine(build);
  const extents = new Uint32Array(engine.memory, factors, 2 * factorCount);
  const belief = build.inspection && (await beliefReader(build, engine));
  let environments = belief ? 0 : null;
  let bytes = 0;
  const look = (): void => {
    bytes = Math.max(
      bytes,
      extents.reduce((sum, address, index) => sum + (index % 2 ? address : -address), stateBytes),
    );
    const count = belief && environments !== null ? countEnvironments(belief()) : undefined;
    environments = count === undefined ? null : Math.max(environments ?? 0, count);
  };
  for (const episode of episodes) {
    engine.start();
    look();
    for (const { readings } of episode) {
      engine.step(readings);
      look();
    }
  }
  return {
    peakEnvironments: environments,
    peakBeliefBytes: bytes,
    memoryBytes: manifest.memoryBytes,
  };
}
