import type { Code } from './syntax.js';

/** An `i128` is code that gives the low half and sets `highHalf`: see runtime-as/wide.ts. */
export type ValueType = 'i32' | 'i64' | 'i128' | 'bool';

export interface Value {
  readonly code: Code;
  readonly type: ValueType;
}
