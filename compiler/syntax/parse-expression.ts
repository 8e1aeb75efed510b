import { INT64_MAX } from '../ir/expression.js';
import type { Call, Chain, Claim, Expression, Infix, Reference } from './ast.js';
import { type Cursor, quote } from './cursor.js';
import type { Token } from './lexer.js';

const COMPARISONS: readonly string[] = ['<', '<=', '>', '>=', '==', '!='];
/** From loosest to tightest. A lone `=` is read as `==`, and reported. */
const LEVELS = [['=>'], ['||'], ['&&'], [...COMPARISONS, '='], ['+', '-'], ['*', '/', '%']];
const LEVEL_OF = new Map(LEVELS.flatMap((operators, level) => operators.map((each) => [each, level] as const)));
const STATEMENT_WORDS = new Set(['observe', 'input', 'assert', 'output', 'watch', 'const', 'var', 'for', 'def']);
/** Two tokens, and the one operator that was meant. */
const MISSPELT_OPERATORS = new Map(
  Object.entries({ '<=': '<=', '>=': '>=', '=<': '<=', '<>': '!=', '->': '=>', '===': '==', '!==': '!=' }),
);
const INTEGER = /^(?:\d+(?:_\d+)*|0x[\da-f]+|0b[01]+)$/i;

/** Takes every operator at level `loosest` or tighter. */
export function parseExpression(cursor: Cursor, loosest = 0): Expression {
  const start = cursor.peek();
  const levelHere = (): number => LEVEL_OF.get(cursor.peek().text) ?? -1;
  let left = parseUnary(cursor);
  for (let level = levelHere(); level >= loosest; level = levelHere()) {
    const links: Chain['links'][number][] = [];
    while (levelHere() === level)
      links.push({ operator: parseOperator(cursor), operand: parseExpression(cursor, level + 1) });
    left = { kind: 'chain', first: left, links, span: cursor.spanFrom(start) };
    if (level === LEVEL_OF.get('==')) checkComparison(cursor, left);
  }
  return left;
}

function parseOperator(cursor: Cursor): Infix {
  const token = cursor.next();
  const joined = token.text + cursor.peek().text;
  const meant = MISSPELT_OPERATORS.get(joined);
  if (meant) {
    cursor.next();
    const message = joined === meant ? `\`${meant}\` cannot have a space in it` : `there is no \`${joined}\` operator`;
    cursor.fail(cursor.spanFrom(token), message, `write \`${meant}\``);
  }
  if (token.text !== '=') return token.text as Infix;
  cursor.reporter.error(token, '`=` assigns, and cannot be part of an expression', 'write `==` to compare');
  return '==';
}

function checkComparison({ reporter }: Cursor, { first, links, span }: Chain): void {
  const operator = links[0]?.operator;
  if (first.kind === 'unary' && first.operator === '!' && first.span.start === span.start) {
    reporter.error(span, `\`!a ${operator} b\` is ambiguous`, `write \`!(a ${operator} b)\` or \`(!a) ${operator} b\``);
  }
  const all = (sign: string): boolean => links.every((link) => link.operator.startsWith(sign));
  if (links.length > 1 && !all('<') && !all('>')) {
    const hint = 'a chain is all `<` and `<=`, or all `>` and `>=`; join other comparisons with `&&`';
    reporter.error(span, 'these comparisons do not chain', hint);
  }
}

function parseUnary(cursor: Cursor): Expression {
  const token = cursor.peek();
  const operator = token.text;
  if (operator !== '!' && operator !== '-') return parsePrimary(cursor);
  cursor.next();
  const operand = cursor.nested(() => parseUnary(cursor));
  return { kind: 'unary', operator, operand, span: cursor.spanFrom(token) };
}

function parsePrimary(cursor: Cursor): Expression {
  const token = cursor.peek();
  if (token.kind === 'number') return parseNumber(cursor, cursor.next());
  if (cursor.take('true') || cursor.take('false')) {
    return { kind: 'literal', value: token.text === 'true' ? 1n : 0n, span: cursor.spanFrom(token) };
  }
  if (cursor.take('.')) return { kind: 'dot', span: cursor.spanFrom(token) };
  if (cursor.take('(')) {
    const inner = cursor.nested(() => parseExpression(cursor));
    cursor.expect(')', `the \`(\` at line ${token.line}, column ${token.column} is still open`);
    return inner;
  }
  if (cursor.take('[')) {
    const items = cursor.nested(() => cursor.until(']', () => parseExpression(cursor)));
    return { kind: 'list', items, span: cursor.spanFrom(token) };
  }
  if (!cursor.atName() || atNextStatement(cursor)) cursor.unexpected('an expression');
  if (cursor.at('(', 1)) return parseCall(cursor);
  checkPrefixWord(cursor, token);
  return parseReference(cursor);
}

/** After an unfinished line, the next one is not taken for its missing operand. */
function atNextStatement(cursor: Cursor): boolean {
  if (!cursor.atLineStart() || cursor.atLineStart(1)) return false;
  return cursor.at('=', 1) || (STATEMENT_WORDS.has(cursor.peek().text) && cursor.atName(1));
}

/** A word that seems to be meant as a prefix operator. */
function checkPrefixWord(cursor: Cursor, token: Token): void {
  const applied = cursor.atName(1) && !cursor.atLineStart(1) && !cursor.at('=', 2);
  const symbolic = token.end - token.start < token.text.length;
  if (!applied && !symbolic) return;
  if (token.text === 'exists')
    cursor.fail(token, '`exists` can only start a claim', 'write `assert exists y. always(...)`');
  if (token.text === 'not') cursor.fail(token, 'there is no `not` operator', 'write `!`');
  if (token.text === 'always' || token.text === 'possibly') {
    cursor.fail(token, `\`${token.text}\` needs parentheses`, `write \`${token.text}(p)\``);
  }
}

function parseNumber(cursor: Cursor, token: Token): Expression {
  const { text } = token;
  const span = cursor.spanFrom(token);
  if (INTEGER.test(text)) {
    const value = text.length > 100 ? undefined : BigInt(text.replaceAll('_', ''));
    if (value !== undefined && value <= INT64_MAX) return { kind: 'literal', value, span };
    cursor.reporter.error(span, 'this number does not fit in 64 bits', 'a variable holds -2147483648 to 2147483647');
  } else if (Number.isNaN(Number(text))) {
    cursor.reporter.error(
      span,
      `${quote(text)} is not a number`,
      'write a product with `*`; a name cannot start with a digit',
    );
  } else {
    const hint = Number.isInteger(Number(text))
      ? `write ${BigInt(Number(text))}`
      : 'count in a smaller unit, such as centimetres instead of metres';
    cursor.reporter.error(span, `${quote(text)} is not written as an integer, and BLIMP has only integers`, hint);
  }
  return { kind: 'invalid', span };
}

export function parseCall(cursor: Cursor): Call {
  const { name, span } = cursor.name();
  cursor.expect('(');
  const operands = cursor.nested(() => cursor.until(')', () => parseExpression(cursor)));
  return { kind: 'call', name, operands, span: cursor.spanFrom(span) };
}

export function parseReference(cursor: Cursor): Reference {
  const { name, span } = cursor.name();
  const indices: Expression[] = [];
  while (cursor.take('[')) {
    indices.push(cursor.nested(() => parseExpression(cursor)));
    cursor.expect(']', cursor.at(',') ? `each index has its own brackets: \`${name}[y][x]\`` : undefined);
  }
  return { kind: 'reference', name, indices, span: cursor.spanFrom(span) };
}

export function parseClaim(cursor: Cursor): Claim {
  const start = cursor.peek();
  const quantified: Claim['quantified'][number][] = [];
  while (cursor.at('exists') && cursor.atName(1) && !cursor.at('=', 2)) {
    cursor.next();
    for (const name of cursor.several(() => cursor.name())) quantified.push(name);
    if (cursor.at(':'))
      cursor.fail(cursor.peek(), 'a full stop follows the quantified names', 'write `exists y. always(...)`');
    cursor.expect('.', 'write `exists y. always(...)`');
  }
  return { quantified, condition: parseExpression(cursor), span: cursor.spanFrom(start) };
}
