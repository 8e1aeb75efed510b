// What a script is written in. runtime-as/diagram has the same numbers, in operators.ts, terms.ts and script.ts.

export const OPERATORS = {
  '+': 0,
  '*': 1,
  '/': 2,
  '%': 3,
  'floor/': 4,
  sqrt: 5,
  min: 6,
  max: 7,
  '<=': 8,
  '>=': 9,
  '==': 10,
  i8: 11,
  i16: 12,
  i32: 13,
} as const;

/** Each is followed by three words. The low two bits of the code say how many of them are operands. */
export const TERMS = {
  /** Nothing, and the halves of the value. */
  constant: 0,
  /** Its address. */
  input: 4,
  /** The level. */
  value: 8,
  /** The level, and a bit for each value. */
  member: 12,
  /** The operand, the level, and how the level stands to the operand. */
  compare: 1,
  both: 2,
  /** The operands and the operator. */
  operator: 6,
  selectCondition: 3,
  select: 7,
  cappedSum: 11,
} as const;

/** Each is followed by two words. */
export const COMMANDS = {
  end: 0,
  /** A flag's level and its move. */
  setMove: 1,
  /** The deepest such level. */
  moveFlags: 2,
  /** A level that nothing later reads. It leaves the belief at the next flush. */
  drop: 3,
  dropIfTested: 4,
  /** A condition, which filters the belief by the next flush. */
  assume: 5,
  flush: 6,
  /** The deepest level that is not its cell's home. */
  bringHome: 7,
  /** A condition that is a fault, and eight times its line plus its cause. Line 0 is that of the script. */
  refuse: 8,
  possibly: 9,
  addend: 10,
  /** The number of addends just before it. */
  lowest: 11,
  highest: 12,
} as const;
