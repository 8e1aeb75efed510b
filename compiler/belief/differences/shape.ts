import type { MemoryDemand } from '../representation.js';
import type { ZoneLayout } from './layout.js';
import type { NormalForm } from './normal-form.js';
import type { Question } from './questions.js';

/** The hash has a bucket for each zone, up to this many. */
const MAX_BUCKETS = 2 ** 14;

/** How one factor's zones are made. */
export interface ZoneShape {
  readonly label: string;
  readonly layout: ZoneLayout;
  readonly demand: MemoryDemand;
  readonly normal: NormalForm;
  /** By the key of the query. */
  readonly questions: ReadonlyMap<string, Question>;
}

export const bucketsFor = (capacity: number): number => Math.min(MAX_BUCKETS, 2 ** Math.ceil(Math.log2(capacity)));
