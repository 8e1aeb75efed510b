import { BackendError } from '../plan/backend-error.js';
import { type Plan, type PlanOptions, withMoreData } from '../plan/plan.js';
import { type EmitOptions, emitAssemblyScript } from './module.js';

/**
 * In syntax nodes. Code that is written out beats a loop by a fifth while it fits in the processor's cache of decoded
 * instructions, and takes up to twice as long once it does not. So a module has loops only if they save much in all.
 */
const LEAST_SAVINGS = {
  'if-large': { loop: 500, module: 10_000 },
  always: { loop: 0, module: 0 },
  never: { loop: Number.POSITIVE_INFINITY, module: 0 },
};

export interface Written {
  /** With the memory that the code expects. */
  readonly plan: Plan;
  readonly assemblyScript: string;
}

/** Only once code is written is it known how much memory its loops need. That moves the rows, so it is written again. */
export function writeController(
  bare: Plan,
  options: PlanOptions,
  emitOptions: Omit<EmitOptions, 'minLoopSaving'>,
  rolls: keyof typeof LEAST_SAVINGS,
): Written {
  const least = LEAST_SAVINGS[rolls];
  for (let [plan, room]: [Plan | undefined, number] = [bare, 0]; plan; plan = ifItFits(bare, room, options)) {
    const { saving, columnBytes, source } = emitAssemblyScript(plan, { ...emitOptions, minLoopSaving: least.loop });
    if (saving > 0 && saving < least.module) break;
    if (columnBytes <= room) {
      options.passes.takes('roll', saving > 0);
      return { plan, assemblyScript: source() };
    }
    room = columnBytes;
  }
  return writeController(bare, options, emitOptions, 'never');
}

function ifItFits(plan: Plan, bytes: number, options: PlanOptions): Plan | undefined {
  try {
    return withMoreData(plan, bytes, options);
  } catch (error) {
    if (error instanceof BackendError) return undefined;
    throw error;
  }
}
