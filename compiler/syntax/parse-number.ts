import type { Decimal, Expression, Invalid, Literal } from './ast.js';
import { type Cursor, quote } from './cursor.js';
import { atAssignment, KEYWORDS } from './keywords.js';

const INTEGER = /^(?:\d+(?:_\d+)*|0x[\da-f]+|0b[01]+)$/i;
const DECIMAL = /^(?:\d+(?:_\d+)*)?(?:\.\d+(?:_\d+)*)?(?:e[-+]?\d{1,3})?$/i;
const LONGEST_NUMBER = 100;

/** A number, with its unit if it has one. */
export function parseNumber(cursor: Cursor): Expression {
  const amount = parseAmount(cursor);
  if (!atUnit(cursor)) return amount;
  const unit = cursor.name();
  return amount.kind === 'invalid' ? amount : { kind: 'quantity', amount, unit, span: cursor.spanFrom(amount.span) };
}

/** Semicolons are optional, so the name after a number may start the next statement instead. */
function atUnit(cursor: Cursor): boolean {
  const { text } = cursor.peek();
  if (!cursor.atName() || cursor.atLineStart() || KEYWORDS.includes(text) || text === 'and' || text === 'or')
    return false;
  return !atAssignment(cursor) && !cursor.at('(', 1) && !(text === 'in' && cursor.at('{', 1));
}

function parseAmount(cursor: Cursor): Literal | Decimal | Invalid {
  const { text } = cursor.peek();
  const span = cursor.spanFrom(cursor.next());
  const plain = text.replaceAll('_', '');
  if (INTEGER.test(text)) {
    const value = text.length > LONGEST_NUMBER ? undefined : BigInt(plain);
    if (value !== undefined && value < 2n ** 63n) return { kind: 'literal', value, span };
    cursor.reporter.error(span, 'this number does not fit in 64 bits', 'a variable holds -2147483648 to 2147483647');
  } else if (text.length > LONGEST_NUMBER) {
    cursor.reporter.error(span, `this number has more than ${LONGEST_NUMBER} digits`);
  } else if (DECIMAL.test(text)) {
    return { kind: 'decimal', text: plain, span };
  } else {
    const [, digits, name] = /^([\d.]+)([a-z]\w*)$/i.exec(text) ?? [];
    const unit = name ? `a unit has a space before it, as in \`${digits} ${name}\`; ` : '';
    const hint = `${unit}write a product with \`*\`; a name cannot start with a digit`;
    cursor.reporter.error(span, `${quote(text)} is not a number`, hint);
  }
  return { kind: 'invalid', span };
}
