import type { Interface } from '../abi/interface.js';
import { pathOf } from '../runtime/embedded/names.js';

export type Constants = { readonly [key: string]: number | string | Constants };

export interface MeasureExport {
  readonly name: string;
  readonly meaning: string;
  readonly value: Constants;
}

/** What `NAME.js` exports beside `createController`, if the program has any unit or enum. */
export function measureExports({ measures }: Interface): MeasureExport[] {
  if (!measures) return [];
  const units = measures.flatMap((each) => (each.kind === 'unit' ? [[each.name, each.counts]] : []));
  const enums = measures.flatMap((each) =>
    each.kind === 'enum' ? [[each.name, Object.fromEntries(each.members.map((member, value) => [member, value]))]] : [],
  );
  const declared = measures.flatMap(({ name, variables }) => variables.map((each) => [pathOf(each).key, name]));
  return [
    { name: 'units', meaning: 'How many counts make one of each unit.', value: Object.fromEntries(units) },
    { name: 'enums', meaning: 'The value of each name of each enum.', value: Object.fromEntries(enums) },
    {
      name: 'measures',
      meaning: 'The unit or enum of each variable or array that has one.',
      value: Object.fromEntries(declared),
    },
  ];
}
