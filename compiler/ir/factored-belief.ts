import type { Run } from './engine.js';

/**
 * A compiled controller's belief at a rest, by `Variable.id`: the product of `factors`, beside the known values.
 * A variable that is absent cannot affect any later result, and a saturated counter stands at its cap.
 */
export interface FactoredBelief {
  readonly known: readonly { variable: number; value: number }[];
  readonly factors: readonly BeliefFactor[];
}

/** A union of disjoint boxes, each with one run for each variable. Equal beliefs give equal boxes, in equal order. */
export interface BeliefFactor {
  readonly variables: readonly number[];
  readonly boxes: readonly (readonly Run[])[];
}
