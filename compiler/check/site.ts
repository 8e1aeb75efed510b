import type { Expansion } from './expansion.js';
import type { Scope } from './scope.js';

/** What an expression is for, which settles whether `.` and the queries may stand in it. */
export type Purpose = 'assignment' | 'choice' | 'if' | 'while' | 'modal' | 'query' | 'constant';

/** Where an expression stands. */
export interface Site {
  readonly expansion: Expansion;
  readonly scope: Scope;
  readonly purpose: Purpose;
  /** In a modal condition, but under an operator other than `!`, `&&`, `||` and `=>`. */
  readonly numeric: boolean;
}
