import type { Run } from './engine.js';

/**
 * A compiled controller's belief at a rest, by `Variable.id`: the product of `factors`, beside the known values.
 * Negative ids are the compiler's own cells. Any value will do for a variable that is absent, unless it is `lost`.
 */
export interface FactoredBelief {
  readonly known: readonly KnownValue[];
  readonly factors: readonly BeliefFactor[];
  /** Variables that the source goes on to read, but whose values the controller has no need of. */
  readonly lost?: readonly number[];
  /** Counters that have reached a cap, and so may truly be past the values given. */
  readonly capped?: readonly number[];
}

export interface KnownValue {
  readonly variable: number;
  readonly value: number;
}

/** A union of disjoint boxes, each with one run for each variable. Equal beliefs give equal boxes, in equal order. */
export interface BeliefFactor {
  readonly variables: readonly number[];
  readonly boxes: readonly (readonly Run[])[];
}
