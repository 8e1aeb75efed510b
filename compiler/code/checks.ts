import { mayOverflow } from '../core/effects.js';
import type { Assign, Assume } from '../core/statement.js';
import { INT32_MAX, INT32_MIN } from '../ir/expression.js';
import { not } from '../ir/simplify.js';
import { mayFail } from './branches.js';
import { type Frame, type Site, typeOf } from './module-writer.js';
import { type Code, call, declareConst, ifThen, type Line, literal, op } from './syntax.js';
import { Values } from './values.js';

// Nothing is written, and nothing decided, on a value that a fault has spoiled.

export const overflow = (frame: Frame, line: number): Line[] => frame.fail('ARITHMETIC', 'OVERFLOW', line);
export const tooLow = (value: Code): Code => op(value, '<', literal(INT32_MIN, 'i64'));
export const tooHigh = (value: Code): Code => op(value, '>', literal(INT32_MAX, 'i64'));

export function emitAssignment(statement: Assign, site: Site, write: (value: Code) => Line): Line[] {
  const { frame } = site;
  const { target, value, line } = statement;
  const values = new Values(site, line);
  const type = typeOf(values.ranges.cell(target));
  const [fails, overflows] = [mayFail(value, frame), mayOverflow(statement, values.ranges)];
  if (!fails && !overflows) return [write(values.as(type, value))];
  const result = frame.names.own('value');
  if (target.wide)
    return [declareConst(result, 'i64', values.narrowed(value)), frame.leaveIfFailed(), write(call(type, result))];
  return [
    declareConst(result, overflows ? 'i64' : type, overflows ? values.saturated('i64', value) : values.as(type, value)),
    ...(fails ? [frame.leaveIfFailed()] : []),
    ...(overflows ? [ifThen(op(result, '!=', call('i64', call('i32', result))), overflow(frame, line))] : []),
    write(overflows ? call('i32', result) : result),
  ];
}

export function emitAssumption({ condition, line }: Assume, site: Site, drop: readonly Line[]): Line[] {
  const { frame } = site;
  const refuted = new Values(site, line).as('bool', not(condition));
  if (!mayFail(condition, frame)) return [ifThen(refuted, drop)];
  const result = frame.names.own('refuted');
  return [declareConst(result, 'bool', refuted), frame.leaveIfFailed(), ifThen(result, drop)];
}
