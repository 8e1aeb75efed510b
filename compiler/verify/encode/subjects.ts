import type { Expr, Query } from '../../ir/expression.js';
import type { Segment, While } from '../../ir/program.js';
import type { Span } from '../../syntax/span.js';
import type { ClaimPart } from '../claim-parts.js';
import type { FaultCause } from './faults.js';

/** A guess about every test of a loop's condition, once its invariant has been checked. */
export type Lemma = { readonly kind: 'lemma'; readonly loop: While } & (
  | { readonly form: 'always'; readonly condition: Expr }
  /** No two environments differ in `value` by more than `width`. */
  | { readonly form: 'spread'; readonly value: Expr; readonly width: bigint }
  /** In no environment has `value` fallen since the loop was entered. */
  | { readonly form: 'rising'; readonly value: Expr }
  /** The loop's condition does not split the belief. */
  | { readonly form: 'uniform' }
  /** At least one of `literals` holds, among those whose switches are on. */
  | { readonly form: 'clause'; readonly literals: readonly Expr[] }
);

/** Whenever `query` is asked, no two of the environments that answer differ in `value` by more than `width`. */
export interface Width {
  readonly kind: 'width';
  readonly query: Query;
  readonly span: Span;
  readonly value: Expr;
  /** Absent while it is being sought. It is then the symbol `limitOf`. */
  readonly width?: bigint;
}

/** One way in which one statement might fault. */
export interface Risk {
  readonly kind: 'risk';
  readonly span: Span;
  readonly cause: FaultCause;
}

/** Stands for the claim that no run goes past the end of an unrolling. */
export const HORIZON = { kind: 'horizon' } as const;

/** What a goal is about. A segment stands for the claim that it is reached by the whole belief or by none of it. */
export type Subject = ClaimPart | Segment | Lemma | Width | Risk | typeof HORIZON;

/** Whether a run stops where the subject is false, so that a trace can refute it. */
export const isEnforced = (subject: Subject): boolean => subject.kind !== 'part' || subject.enforced;
