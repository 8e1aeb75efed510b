import type { Diagnostic } from './diagnostic.js';
import type { Span } from './span.js';

/** Bounds on what the front end accepts. See docs/limits.md. */
export interface Limits {
  /** Characters of source text, with all that it imports. */
  readonly source: number;
  /** Depth of blocks, expressions, `def` calls and imports. Later passes recurse this deep. */
  readonly nesting: number;
  /** Statements, terms and array elements, once every `for` and `def` is expanded. */
  readonly unroll: number;
  /** Entries in one table. */
  readonly table: number;
  /** Variables, with every array element and every local of each `def` call. The back end is quadratic in them. */
  readonly variables: number;
}

export const DEFAULT_LIMITS: Limits = {
  source: 4 * 1024 * 1024,
  nesting: 256,
  unroll: 1_000_000,
  table: 1024 * 1024,
  variables: 32_768,
};

/** The command-line flag that raises each limit, without its dashes. */
export const LIMIT_FLAGS = {
  source: 'max-source',
  nesting: 'max-nesting',
  unroll: 'max-unroll',
  table: 'max-table',
  variables: 'max-variables',
} as const satisfies Record<keyof Limits, string>;

const REFUSALS: Record<keyof Limits, (most: string) => string> = {
  source: (most) => `the program is over the source size limit of ${most} characters`,
  nesting: (most) => `this is deeper than the nesting limit of ${most} levels`,
  unroll: (most) => `the program expands past the unrolling limit of ${most} statements and terms`,
  table: (most) => `this table is over the table size limit of ${most} entries`,
  variables: (most) => `the program is over the limit of ${most} variables`,
};

/** Thrown when there is no point in reading further. */
export class Refusal extends Error {
  constructor(readonly diagnostic: Diagnostic) {
    super(diagnostic.message);
  }
}

export function overLimit(limit: keyof Limits, limits: Limits, span: Span): Diagnostic {
  const message = REFUSALS[limit](limits[limit].toLocaleString('en-US'));
  return { severity: 'error', message, span, hint: `raise the limit with --${LIMIT_FLAGS[limit]}` };
}
