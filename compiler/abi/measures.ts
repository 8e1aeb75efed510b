import type { Measure, Measures } from '../ir/measure.js';
import type { Program } from '../ir/program.js';
import type { Interface } from './interface.js';

/** Nothing for a program without units or enums, whose manifest is then as it always was. */
export function exportedMeasures({ measures, rests, outputs, watches }: Program): Pick<Interface, 'measures'> {
  const seen = [...rests.flatMap(({ readings }) => readings.map(({ target }) => target)), ...outputs, ...watches];
  const namesIn = (measure: Measure): string[] => [
    ...new Set(seen.filter((each) => each.measure === measure).map(({ name }) => name)),
  ];
  return measures.length > 0 ? { measures: measures.map((each) => ({ ...each, variables: namesIn(each) })) } : {};
}

export const measuresByName = ({ measures = [] }: Pick<Interface, 'measures'>): Measures =>
  new Map(measures.flatMap((measure) => measure.variables.map((name) => [name, measure])));
