import type { Statement } from '../ir/program.js';
import { expandExpression } from './expand-expression.js';
import type { Expansion } from './expansion.js';
import type { Scope } from './scope.js';
import type { Purpose, Usage } from './usage.js';

/** Where statements go: `for` and `def` expand into the block that holds them. */
export interface Place {
  readonly expansion: Expansion;
  readonly scope: Scope;
  readonly into: Statement[];
}

export const usageAt = ({ expansion, scope }: Place, purpose: Purpose): Usage => ({
  expansion,
  scope,
  purpose,
  numeric: false,
  expander: expandExpression,
});
