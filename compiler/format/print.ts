import stringWidth from 'string-width';
import type { Line } from './lines.js';
import { type Breaks, closes, isBroken, opens, type Piece, startsStatement } from './pieces.js';

export const INDENT = '    ';
const BEFORE_REMARK = 3;

interface Row {
  readonly indent: number;
  code: string;
  /** A `//` comment after the code. */
  remark?: string;
}

/** What goes between the token before and this one, apart from spaces, breaks and comments. */
function punctuationBefore(index: number, pieces: readonly Piece[]): string {
  const [previous, piece] = [pieces[index - 1], pieces[index] as Piece];
  if (!previous || opens(previous)) return '';
  // A variable named `exists` would quantify the next line.
  if (startsStatement(piece)) return !isBroken(piece) || previous.token.text === 'exists' ? ';' : '';
  const listed = closes(piece) && (piece.bounds?.kind === 'table' || piece.bounds?.kind === 'names');
  return listed && isBroken(piece) ? ',' : '';
}

/** The text between a piece and the one before it on the same line. */
export const leadOf = (index: number, pieces: readonly Piece[]): string =>
  punctuationBefore(index, pieces) + (pieces[index]?.spaced ? ' ' : '');

export function print(lines: readonly Line[], pieces: readonly Piece[]): string {
  const rows: Row[] = [];
  for (const { from, to, indent } of lines) {
    for (let index = from; index < to; index++) printPiece(index, indent, pieces, rows);
  }
  return joinRows(rows);
}

function printPiece(index: number, indent: number, pieces: readonly Piece[], rows: Row[]): void {
  const [previous, piece] = [pieces[index - 1], pieces[index] as Piece];
  // No blank line follows an opening bracket or starts the file.
  let isFirst = !previous || opens(previous);
  function append(text: string, breaks: Breaks, level: number, spaced: boolean): void {
    const row = rows.at(-1);
    if (row && breaks === 0) {
      if (text.startsWith('//')) row.remark = text;
      else row.code += spaced ? ` ${text}` : text;
      return;
    }
    if (breaks > 1 && !isFirst) rows.push({ indent: 0, code: '' });
    rows.push({ indent: level, code: text });
    isFirst = false;
  }

  if (previous) append(punctuationBefore(index, pieces), 0, indent, false);
  const lastBreak = [...piece.comments, piece].findLastIndex(({ breaks }) => breaks > 0);
  for (const [position, { text, breaks }] of piece.comments.entries()) {
    // A comment on a line of its own before a closing bracket belongs inside.
    const standsAlone = position < lastBreak;
    const spaced = position > 0 || !/^[([]$/.test(previous?.token.text ?? '');
    append(text, breaks, closes(piece) && standsAlone ? indent + 1 : indent, spaced);
    if (!previous) isFirst = false;
  }
  if (piece.token.kind === 'end') return;
  const spaced = piece.spaced || (piece.comments.length > 0 && !/^[)\],]$/.test(piece.text));
  append(' '.repeat(piece.padding) + piece.text, closes(piece) && piece.breaks > 1 ? 1 : piece.breaks, indent, spaced);
}

/** The remarks of neighbouring lines start in one column. */
function joinRows(rows: readonly Row[]): string {
  let text = '';
  for (let from = 0, to = 1; from < rows.length; from = to++) {
    const { indent, remark } = rows[from] as Row;
    while (remark && rows[to]?.remark && rows[to]?.indent === indent) to++;
    const group = rows.slice(from, to);
    const column = remark ? group.reduce((most, { code }) => Math.max(most, stringWidth(code)), 0) + BEFORE_REMARK : 0;
    for (const { code, remark } of group) {
      text += `${INDENT.repeat(indent)}${code}${remark ? ' '.repeat(column - stringWidth(code)) + remark : ''}\n`;
    }
  }
  return text;
}
