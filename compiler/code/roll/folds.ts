import type { ModuleWriter } from '../module-writer.js';
import { type Code, call, declareLet, type Line, leave, name, type Type } from '../syntax.js';

/** What the steps of a fold work on. */
export const RESULT = name('result');

/** An operation over many operands, as statements. A step may also return the answer early. */
export interface Fold {
  readonly type: Type;
  readonly initial: Code;
  readonly steps: readonly Line[];
}

/** The call of a function that does the fold, if some of its steps roll into a loop. They may use no local but `RESULT`. */
export function rolledFold(
  { roller, declared, names }: ModuleWriter,
  { type, initial, steps }: Fold,
): Code | undefined {
  const lines = roller.lines(steps.map((step) => [step]));
  if (lines.length === steps.length) return undefined;
  const body = [declareLet(RESULT, type, initial), ...lines, leave(RESULT)];
  return call(declared.function({ name: names.own('fold'), returns: type }, body));
}
