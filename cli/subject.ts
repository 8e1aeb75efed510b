import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { measuresByName } from '../compiler/abi/measures.js';
import type { Measures } from '../compiler/ir/measure.js';
import { readingNamesOf } from '../compiler/ir/program.js';
import { measuresOf } from '../compiler/run/amounts.js';
import { type EngineName, openModule, openSession, type Session } from '../compiler/run/session.js';
import { ModuleError, readManifest } from '../compiler/runtime/manifest.js';
import { buildOptionsOf, cachedBuilder } from './build.js';
import { InputError } from './exit.js';
import { readBytes } from './files.js';
import type { BuildFlags, SourceFlags } from './flags.js';
import { type LoadedProgram, loadProgram } from './source.js';

/** What a command was asked to run: a program, or a compiled module. */
export type Subject = {
  readonly file: string;
  readonly readingNames: readonly string[];
  readonly measures: Measures;
} & (
  | { readonly source: LoadedProgram; readonly wasm?: undefined }
  | { readonly source?: undefined; readonly wasm: Uint8Array }
);

type Flags = SourceFlags & BuildFlags & { readonly engine?: EngineName | undefined };

export function loadSubject(file: string, flags: Flags): Subject {
  if (!isModule(file)) {
    const source = loadProgram(file, flags);
    return { file, source, readingNames: readingNamesOf(source.program), measures: measuresOf(source.program) };
  }
  const wasm = readBytes(file);
  const manifest = blamingModule(file, () => readManifest(wasm));
  const fixed = [
    ...(['define', 'memory', 'max-work', 'simd', 'representation'] as const).filter(
      (flag) => flags[flag] !== undefined,
    ),
    ...(flags.watch?.some((name) => !manifest.watches.some((each) => each === name || each.startsWith(`${name}[`)))
      ? ['watch']
      : []),
    ...((flags.engine ?? 'wasm') === 'wasm' ? [] : [`engine ${flags.engine}`]),
  ];
  if (fixed[0])
    throw new InputError(`--${fixed[0]} needs the program's source, and this is a compiled module`, { place: file });
  return { file, wasm, readingNames: manifest.readings, measures: measuresByName(manifest) };
}

export async function openSubject({ file, source, wasm }: Subject, flags: Flags): Promise<Session> {
  if (!source) return blamingModule(file, () => openModule(wasm));
  return openSession(source.program, { ...buildOptionsOf(flags), engine: flags.engine }, cachedBuilder(source));
}

function blamingModule<Result>(file: string, load: () => Result): Result {
  try {
    return load();
  } catch (error) {
    throw error instanceof ModuleError ? new InputError(error.message, { place: file }) : error;
  }
}

function isModule(file: string): boolean {
  if (/\.wasm$/i.test(file)) return true;
  try {
    // Looking into a pipe would use up its first bytes.
    if (!statSync(file).isFile()) return false;
    const head = Buffer.alloc(4);
    const fd = openSync(file, 'r');
    readSync(fd, head);
    closeSync(fd);
    return head.toString('latin1') === '\0asm';
  } catch {
    return false;
  }
}
