import type { Interface } from './abi/interface.js';
import { lowerToCore } from './core/lower.js';
import { PassManager, type PassObserver } from './core/passes.js';
import { assemble } from './emit/assemble.js';
import { type Written, writeController } from './emit/write.js';
import { DEFAULT_MAX_WORK } from './ir/engine.js';
import type { Program } from './ir/program.js';
import { optimize } from './optimize/index.js';
import { inspectionOf, interfaceOf } from './plan/describe.js';
import type { Inspection } from './plan/inspection.js';
import { type Plan, type PlanOptions, planController } from './plan/plan.js';
import { explain } from './plan/report.js';

export interface BackendOptions {
  /** The most that the module may have. It takes less if its belief is sure to fit. */
  readonly memoryBytes?: number;
  /** Each step's loop budget. */
  readonly maxWork?: number;
  /** When false, `assert` and loop invariants are left out. */
  readonly asserts?: boolean;
  /** When false, the module is sure to hold no SIMD instruction. None measures faster today, so none is ever used. */
  readonly simd?: boolean;
  /** For testing: names from `PASSES`. */
  readonly disabledPasses?: readonly string[];
  /** For testing: gives each factor no more room than this, so that small programs run out. */
  readonly maxRows?: number;
  /** For testing: rolls any two like statements into a loop, however small the program. */
  readonly rollAlways?: boolean;
  readonly onPass?: PassObserver;
  readonly wat?: boolean;
}

export interface Module {
  readonly wasm: Uint8Array;
  readonly interface: Interface;
  readonly inspection: Inspection;
  readonly assemblyScript: string;
  readonly wat?: string;
  readonly explanation: string;
}

const planOptionsOf = ({ memoryBytes, maxRows, disabledPasses, onPass }: BackendOptions): PlanOptions => ({
  memoryBytes,
  maxRows,
  passes: new PassManager(disabledPasses, onPass),
});

export function planProgram(program: Program, options: BackendOptions = {}): Plan {
  const planOptions = planOptionsOf(options);
  const lowered = lowerToCore(program, { asserts: options.asserts ?? true });
  options.onPass?.('lower', lowered);
  return planController(program, optimize(lowered, planOptions.passes), planOptions);
}

export function emitProgram(program: Program, options: BackendOptions = {}): Written {
  const planOptions = planOptionsOf(options);
  const rolls = !planOptions.passes.enabled('roll') ? 'never' : options.rollAlways ? 'always' : 'if-large';
  return writeController(planProgram(program, options), planOptions, options.maxWork ?? DEFAULT_MAX_WORK, rolls);
}

export async function buildModule(program: Program, options: BackendOptions = {}): Promise<Module> {
  const { plan, assemblyScript } = emitProgram(program, options);
  const { wasm, wat } = await assemble(assemblyScript, {
    memoryBytes: plan.memory.bytes,
    dataAddress: plan.header.data,
    wat: options.wat ?? false,
  });
  return {
    wasm,
    interface: interfaceOf(plan),
    inspection: inspectionOf(plan),
    assemblyScript,
    wat,
    explanation: explain(plan),
  };
}
