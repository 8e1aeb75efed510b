import type { Artifacts, CompileOptions } from '../compile.js';
import { createExplainer, type Explainer } from '../explain/explainer.js';
import { factorEnvironments } from '../explain/rebuild.js';
import { createInterpreter } from '../interpret/interpreter.js';
import type { Engine } from '../ir/engine.js';
import type { FactoredBelief } from '../ir/factored-belief.js';
import type { Program } from '../ir/program.js';
import { type CompiledEngine, createEngine } from '../runtime/engine.js';

export type EngineName = 'wasm' | 'js' | 'interpreter';
export type Build = Pick<Artifacts, 'wasm' | 'js' | 'translation' | 'interface' | 'inspection'>;
export type BuildOptions = Pick<CompileOptions, 'memoryBytes' | 'maxWork' | 'simd' | 'target'>;
export type Builder = (program: Program, options: BuildOptions) => Promise<Build>;

/** A program on an engine that has not started yet, with the means to explain its failures. */
export interface Session {
  readonly engine: Engine;
  readonly explain: Explainer;
}

export const buildAfresh: Builder = async (program, options) => {
  const { compileProgram } = await import('../compile.js');
  return compileProgram(program, { ...options, name: 'controller' });
};

export async function openSession(
  program: Program,
  { engine: name = 'wasm', ...options }: BuildOptions & { readonly engine?: EngineName },
  build: Builder = buildAfresh,
): Promise<Session> {
  if (name === 'interpreter') {
    const engine = createInterpreter(program, options);
    return {
      engine,
      explain: createExplainer(engine, { program, belief: async () => factorEnvironments(engine.environments()) }),
    };
  }
  if (name !== 'wasm' && name !== 'js') throw new RangeError('the engine must be wasm, js or interpreter');
  const built = await build(program, { ...options, target: name });
  const engine = createEngine(built);
  const explain = createExplainer(engine, {
    program,
    belief: async () => (await beliefReader(built, engine))(),
    compile: async (probe) =>
      createEngine(await buildAfresh(probe, { target: name, maxWork: options.maxWork, simd: options.simd })),
  });
  return { engine, explain };
}

/** Reading a belief loads its representation, and so TypeScript, which a run that goes well never waits for. */
export async function beliefReader(built: Build, { memory }: CompiledEngine): Promise<() => FactoredBelief> {
  const { readBelief } = await import('../plan/inspection.js');
  return () => readBelief(built.inspection, built.interface, memory);
}

export function openModule(wasm: Uint8Array): Session {
  const engine = createEngine(wasm);
  return { engine, explain: createExplainer(engine) };
}
