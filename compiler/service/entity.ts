import type { Statement } from '../syntax/ast.js';
import { covers, type Extent, type Source, type Sources } from './source.js';

export type EntityKind =
  | 'variable'
  | 'array'
  | 'constant'
  | 'table'
  | 'enum'
  | 'member'
  | 'unit'
  | 'def'
  | 'parameter'
  | 'counter'
  | 'quantified';

/** What a name stands for, as written: a `def` is not expanded, nor a `for` unrolled. */
export interface Entity {
  readonly name: string;
  readonly kind: EntityKind;
  /** The statement that declares it, which a plain variable lacks. For a local, its `def`. */
  readonly declaration: Statement | undefined;
  /** Where in its file it can be named. Absent at the top level. */
  readonly reach: Extent | undefined;
  readonly mentions: Mention[];
}

export interface Mention extends Extent {
  readonly source: Source;
  readonly entity: Entity;
  readonly use: 'declares' | 'writes' | 'passes' | 'reads';
}

/** A program's names, resolved. */
export interface Names extends Sources {
  readonly entities: readonly Entity[];
}

/** Where it is declared, or else where it first gets a value. */
export function definitionOf({ mentions }: Entity): Mention {
  const first = (use: Mention['use']): Mention | undefined => mentions.find((mention) => mention.use === use);
  return first('declares') ?? first('writes') ?? first('passes') ?? (mentions[0] as Mention);
}

export function mentionAt({ entities, main }: Names, offset: number): Mention | undefined {
  return entities.flatMap(({ mentions }) => mentions).find((each) => each.source === main && covers(each, offset));
}
