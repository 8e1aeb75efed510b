import type { InferredOptionTypes } from 'yargs';
import { LIMITS, valued } from '../flags.js';
import { byVariable } from '../names.js';
import { integer, oneOf, pairs, pathValue } from '../values.js';
import { type Decimal, parseDecimal } from './decimal.js';
import { STANDARD_INPUT } from './read.js';
import type { TraceSettings } from './row.js';

const GROUP = 'Trace:';
const MAX_LINE_LENGTH = 1024 * 1024;

function parseScale(text: string): Decimal | undefined {
  const scale = parseDecimal(text);
  return scale?.digits ? scale : undefined;
}

export const traceFlags = {
  trace: {
    ...valued('The readings, as JSON Lines or CSV; - is standard input', pathValue('trace'), GROUP),
    alias: 't',
  },
  column: valued(
    'Read a variable from another column: radar=altitude',
    pairs('column', 'radar=altitude', String),
    GROUP,
  ),
  scale: valued('Multiply a reading, then round it: radar=10', pairs('scale', 'radar=10', parseScale), GROUP),
  decimal: valued(
    'The decimal mark, where 1,234 is ambiguous: point or comma',
    oneOf('decimal', ['point', 'comma']),
    GROUP,
  ),
  'blank-lines': valued('What a blank CSV row is: skip or missed', oneOf('blank-lines', ['skip', 'missed']), GROUP),
  'max-line-length': valued(
    `Characters in a line of the trace (${MAX_LINE_LENGTH})`,
    integer('max-line-length', 1, 2 ** 28),
    LIMITS,
  ),
} as const;

export type TraceFlags = Partial<InferredOptionTypes<typeof traceFlags>>;

/** `names` are all the program's readings. */
export function traceOptionsOf(flags: TraceFlags, names: readonly string[]): TraceSettings {
  return {
    file: flags.trace === undefined || flags.trace === '-' ? STANDARD_INPUT : flags.trace,
    names,
    columns: byVariable('column', flags.column, names, 'reading', { arrays: false }),
    scales: byVariable('scale', flags.scale, names, 'reading'),
    decimal: flags.decimal && (flags.decimal === 'point' ? '.' : ','),
    blankLines: flags['blank-lines'],
    maxLineLength: flags['max-line-length'] ?? MAX_LINE_LENGTH,
  };
}
