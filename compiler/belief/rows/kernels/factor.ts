import type { Banks } from '../../banks.js';
import type { Placement } from '../../representation.js';
import type { RowShape } from '../row-shape.js';

/** A factor's rows in a module that is being written. */
export interface RowFactor extends RowShape {
  readonly placement: Placement;
  readonly banks: Banks;
}
