import { KEYWORDS } from '../syntax/keywords.js';
import { breakBefore, loopBracesAt } from './breaks.js';
import type { Line } from './lines.js';
import { closes, isBroken, type Piece, startsStatement } from './pieces.js';
import { INDENT, leadOf } from './print.js';

const WIDTH = 120;

/** Where a long line is broken, from the first choice to the last. Up to `?`, it is broken at all such places at once. */
const PLACES = ['statement', 'else', 'loop', 'block', 'invariant', '?', ',', '=>', '||', '&&', '+', '*'];
const ALIKE = new Map(Object.entries({ ':': '?', '-': '+', '/': '*', '%': '*' }));
const FIRST_FILLED = PLACES.indexOf(',');

/** Breaks each line that is too long at its loosest places. Returns whether it broke any. Comments do not count. */
export function wrapLines(lines: readonly Line[], pieces: readonly Piece[]): boolean {
  return lines.filter((line) => wrapLine(line, pieces)).length > 0;
}

function wrapLine({ from, to, indent }: Line, pieces: readonly Piece[]): boolean {
  const margin = indent * INDENT.length;
  /** The width of the line up to each piece. */
  const columns = [margin];
  for (let index = from; index < to; index++) {
    const lead = index > from ? leadOf(index, pieces) : '';
    columns.push((columns.at(-1) as number) + lead.length + (pieces[index] as Piece).text.length);
  }
  const columnOf = (index: number): number => columns[index - from] as number;
  if (columnOf(to) <= WIDTH) return false;

  const ranks = Array.from({ length: to - from - 1 }, (_, offset) => rankOf(from + 1 + offset, pieces));
  const loosest = ranks.reduce((least, rank) => Math.min(least, rank), Infinity);
  if (loosest === Infinity) return false;
  const places = ranks.flatMap((rank, offset) => (rank === loosest ? [from + 1 + offset] : []));
  const fills = loosest % PLACES.length >= FIRST_FILLED;
  let shift = 0;
  for (const [position, index] of places.entries()) {
    if (fills && columnOf(places[position + 1] ?? to) - shift <= WIDTH) continue;
    breakBefore(pieces[index] as Piece);
    shift = columnOf(index) - margin - 2 * INDENT.length;
  }
  return true;
}

/** How readily a line is broken before a piece: the lower, the sooner. */
function rankOf(index: number, pieces: readonly Piece[]): number {
  const [previous, piece] = [pieces[index - 1], pieces[index]] as [Piece, Piece];
  const rank = (place: string, depth = piece.within?.depth ?? 0): number =>
    PLACES.includes(place) ? depth * PLACES.length + PLACES.indexOf(place) : Infinity;
  const group = previous.bounds;
  if (piece.within?.tabular || closes(piece)) return Infinity;
  if (previous.token.text === '{' && group && group.kind !== 'names') return rank(group.kind, group.depth - 1);
  if (startsStatement(piece)) return rank('statement');
  // After a block of several lines, an `else` stays beside the `}`.
  if (piece.role === 'else') return isBroken(previous) ? Infinity : rank('else');
  if (loopBracesAt(index, pieces)) return rank('loop');
  if (piece.role === 'infix') return rank(ALIKE.get(piece.token.text) ?? piece.token.text);
  // At the start of a line, a variable named `input` could be taken for a statement.
  return previous.token.text === ',' && !KEYWORDS.includes(piece.token.text) ? rank(',') : Infinity;
}
