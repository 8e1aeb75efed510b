/** How people read a value. Arithmetic never looks at it. */
export type Measure = UnitMeasure | EnumMeasure;

export interface UnitMeasure {
  readonly kind: 'unit';
  readonly name: string;
  /** How many counts make one. */
  readonly counts: number;
}

export interface EnumMeasure {
  readonly kind: 'enum';
  readonly name: string;
  /** The name of each value, from 0. */
  readonly members: readonly string[];
}
