import { closes, type Group, isBroken, opens, type Piece, startsStatement } from './pieces.js';

export function breakBefore(piece: Piece): void {
  if (!isBroken(piece)) piece.breaks = 1;
}

/** A break that has a comment beside it stays, so that the comment stays with its code. */
function join(piece: Piece): void {
  if (piece.comments.length === 0) piece.breaks = 0;
}

/** Whether a group's contents start on a new line. */
export const isExpanded = (group: Group, pieces: readonly Piece[]): boolean =>
  isBroken(pieces[group.open + 1] as Piece);

/** The invariant and body of the loop whose `{` this is, if it has both. */
export function loopBracesAt(index: number, pieces: readonly Piece[]): [Piece, Piece] | undefined {
  const piece = pieces[index] as Piece;
  if (piece.token.text !== '{') return undefined;
  const invariant = [piece.bounds, pieces[index - 1]?.bounds].find((group) => group?.kind === 'invariant');
  return invariant && [pieces[invariant.open] as Piece, pieces[invariant.close + 1] as Piece];
}

/** Keeps the author's line breaks where the style has one, and gives each statement with a block lines of its own. */
export function adoptBreaks(pieces: readonly Piece[]): void {
  const inCompound = new Map<Group | undefined, boolean>();
  for (const [index, piece] of pieces.entries()) {
    const previous = pieces[index - 1];
    if (startsStatement(piece)) {
      const follows = inCompound.get(piece.within);
      if (follows || (follows === false && piece.role === 'compound')) breakBefore(piece);
      inCompound.set(piece.within, piece.role === 'compound');
    } else if (previous?.role === 'infix') {
      // A broken line starts with its operator.
      if (piece.comments.length === 0 && piece.breaks > 0) breakBefore(previous);
      join(piece);
    } else if (previous && !mayStartLine(index, pieces)) join(piece);
  }
}

function mayStartLine(index: number, pieces: readonly Piece[]): boolean {
  const [previous, piece] = [pieces[index - 1], pieces[index]] as [Piece, Piece];
  if (opens(previous) && closes(piece)) return false;
  if (piece.role === 'infix' || piece.role === 'else' || closes(piece)) return true;
  return previous.role === 'separator' || opens(previous) || loopBracesAt(index, pieces) !== undefined;
}

/** Adds and removes the breaks that follow from others. Inner groups come first, since they decide for outer ones. */
export function settleBreaks(pieces: readonly Piece[]): void {
  let lastBreak = -1;
  for (const [index, piece] of pieces.entries()) {
    const group = closes(piece) ? piece.bounds : undefined;
    const previous = pieces[index - 1];
    if (group) settleGroup(group, lastBreak > group.open, pieces);
    else if (piece.role === 'else' && previous && isBroken(previous)) join(piece);
    else {
      const braces = loopBracesAt(index, pieces);
      if (braces?.some(isBroken)) braces.forEach(breakBefore);
    }
    if (isBroken(piece)) lastBreak = index;
  }
}

/** Braces and tables are on one line, or have their ends on lines of their own. Parentheses go by their first break. */
function settleGroup(group: Group, hasBreaks: boolean, pieces: readonly Piece[]): void {
  const [first, closer] = [pieces[group.open + 1], pieces[group.close]] as [Piece, Piece];
  const expands = group.kind === 'parentheses' ? isBroken(first) : hasBreaks || isBroken(closer);
  if (expands) [first, closer].forEach(breakBefore);
  else join(closer);
}
