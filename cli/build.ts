import { setFlagsFromString } from 'node:v8';
import { type Builder, type BuildOptions, buildAfresh } from '../compiler/run/session.js';
import { cached } from './cache.js';
import type { BuildFlags } from './flags.js';
import { createProgress } from './progress.js';
import type { LoadedProgram } from './source.js';

export const buildOptionsOf = (flags: BuildFlags): BuildOptions => ({
  memoryBytes: flags.memory,
  maxWork: flags['max-work'],
  simd: flags.simd,
  representation: flags.representation,
});

/** Builds `source.program` through the cache. For a program derived from it, `variant` must say how. */
export function cachedBuilder(source: LoadedProgram, variant = 'plain'): Builder {
  return (program, options) =>
    cached(
      [
        source.text,
        [...source.imports.values()],
        source.settings,
        variant,
        { ...options, target: options.target ?? 'wasm' },
      ],
      () => whileCompiling(source, () => buildAfresh(program, options)),
    );
}

export async function whileCompiling<Result>({ file }: LoadedProgram, compile: () => Promise<Result>): Promise<Result> {
  const progress = createProgress();
  progress.show(`compiling ${file}`);
  optimiseWasm(false);
  try {
    return await compile();
  } finally {
    optimiseWasm(true);
    progress.clear();
  }
}

/** Later versions of V8 have not been checked for these flags, and complain aloud of any that they lack. */
const LAST_CHECKED_V8 = 11;

/** Binaryen is itself WebAssembly, which V8 takes longer to optimise than a compile takes to run. */
function optimiseWasm(on: boolean): void {
  if (Number.parseInt(process.versions.v8, 10) > LAST_CHECKED_V8) return;
  for (const flag of ['wasm-dynamic-tiering', 'wasm-tier-up']) setFlagsFromString(`--${on ? '' : 'no-'}${flag}`);
}
