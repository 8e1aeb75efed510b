import { definitionOf, type Entity, type EntityKind, type Names } from './entity.js';
import type { Extent } from './source.js';

export interface Heading {
  readonly name: string;
  readonly kind: EntityKind;
  readonly whole: Extent;
  readonly label: Extent;
  readonly children: Heading[];
}

/** The names that the file gives at its top level, in order. An enum has its names below it, and a `def` its locals. */
export function outlineOf({ entities, main }: Names): Heading[] {
  const own = entities.filter((entity) => definitionOf(entity).source === main);
  const isParent = ({ kind }: Entity): boolean => kind === 'def' || kind === 'enum';
  const headingOf = (entity: Entity): Heading => {
    const { name, kind, declaration, reach } = entity;
    const label = definitionOf(entity);
    const whole = declaration && !reach && kind !== 'member' ? main.extentOf(declaration) : label;
    const children = isParent(entity) ? own.filter((each) => each !== entity && each.declaration === declaration) : [];
    return { name, kind, whole, label, children: children.map(headingOf) };
  };
  return own
    .filter(({ kind, reach }) => !reach && kind !== 'member')
    .map(headingOf)
    .sort((a, b) => a.label.start - b.label.start);
}
