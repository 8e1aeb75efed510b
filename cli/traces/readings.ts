import type { PendingReading, Readings } from '../../compiler/ir/engine.js';
import { INT32_MAX, INT32_MIN } from '../../compiler/ir/expression.js';
import { InputError } from '../exit.js';
import { quote } from '../terminal.js';
import { type Decimal, markShownBy, multiply, parseLocalDecimal, round } from './decimal.js';
import type { Cell, Row, TraceOptions } from './row.js';

const SMALL_INTEGER = /^-?\d{1,9}$/;
const MISSED = /^(null|none|nan|na|n\/a|#n\/a|-|)$/i;
const TRUTH = new Map([
  ['true', '1'],
  ['false', '0'],
]);

/** The pending readings in a row. Throws an `InputError` that names the line, the column and the cause. */
export function readingsOf(row: Row, pending: readonly PendingReading[], options: TraceOptions): Readings {
  return pending.map(({ name, optional }) => {
    const cell = row.cell(name);
    if (!cell && optional) return null;
    if (!cell) throw row.lacks(name);
    const scale = options.scales.get(name);
    if (!scale && SMALL_INTEGER.test(cell.text)) return Number(cell.text) | 0;

    const refuse: Refuse = (problem, hint) =>
      new InputError(`${cell.label}: ${problem}`, { place: `${options.file}:${row.line}`, hint });
    if (!MISSED.test(cell.text)) return toReading(name, cell, scale, refuse);
    if (optional) return null;
    const shown = cell.text ? ` (${quote(cell.text)})` : '';
    throw refuse(`there is no reading of ${name}${shown}`, `if it can be missed, write \`observe? ${name}\``);
  });
}

type Refuse = (problem: string, hint?: string) => InputError;

function toReading(name: string, cell: Cell, scale: Decimal | undefined, refuse: Refuse): number {
  const number = toDecimal(cell, refuse);
  const { value, exact } = round(scale ? multiply(number, scale) : number);
  if (!exact && !scale) {
    const hint = `--scale ${name}=1 rounds it, and --scale ${name}=10 reads it in tenths`;
    throw refuse(`${quote(cell.text)} is not a whole number`, hint);
  }
  if (value < INT32_MIN || value > INT32_MAX) {
    throw refuse(`${quote(cell.text)}${scale ? ', once scaled,' : ''} does not fit in 32 bits`);
  }
  return Number(value);
}

function toDecimal({ text: written, mark }: Cell, refuse: Refuse): Decimal {
  const text = TRUTH.get(written.toLowerCase()) ?? written;
  const shown = /[.,]/.test(text) ? markShownBy(text) : '.';
  const number = parseLocalDecimal(text, shown ?? mark ?? '.');
  if (!number) throw refuse(`${quote(text)} is not a number`, 'if this line is not a step, start it with #');
  if (!shown && !mark) {
    throw refuse(
      `${quote(text)} is ambiguous: its ${text.includes(',') ? 'comma' : 'point'} could mark decimals or thousands`,
      'say which mark is the decimal one with --decimal point or --decimal comma',
    );
  }
  return number;
}
