// Sorts the lines of a table into headers, rows and asides.
import { InputError } from '../../exit.js';
import { quote } from '../../terminal.js';
import type { Line } from '../lines.js';
import { brokenRow, type Row, type TraceOptions } from '../row.js';
import type { Warnings } from '../warnings.js';
import { isMarked, isRule, isUnitsRow, kindOfMarked } from './asides.js';
import { splitUnder } from './delimiter.js';
import { type Header, widthUnder } from './header.js';
import { createHeaderWatch, type LaterHeader } from './later-header.js';
import { createDecimalMarks } from './marks.js';
import { createRecordReader, looseCells, NO_DELIMITER } from './records.js';
import { createSection, type Section } from './section.js';

/** `#1,5` may be a row that was commented out, or one that starts with its number. */
const NUMBERED = /^\s*#\d[^ ]*[,;\t|]/;

export interface Body {
  /** `next` is the line after, if it has come. */
  take(line: Line, next: Line | undefined): Row | undefined;
  end(): void;
}

/** Reads all that follows the first header. */
export function createBody(first: Header, options: TraceOptions, warnings: Warnings): Body {
  const records = createRecordReader(options);
  const context = { options, warnings, marks: createDecimalMarks(options) };
  let header = first;
  let section: Section = createSection(first, first.delimiter, context);
  let watch = createHeaderWatch(first, options);
  if (first.line) section.checkUnits(first.headings, first.line);
  let hasRows = false;
  /** A comment that the next row may show to be a header. */
  let proposed: LaterHeader | undefined;
  let undecidedBlank: Line | undefined;
  let lastComment: number | undefined;

  const refuse = (line: Line, message: string, hint?: string): InputError =>
    new InputError(message, { place: `${options.file}:${line.number}`, hint });

  function adopt(found: Header): void {
    hasRows = false;
    if (found === header) return;
    header = found;
    section = createSection(found, found.delimiter, context);
    watch = createHeaderWatch(found, options);
    if (found.line) section.checkUnits(found.headings, found.line);
  }

  function settleProposal({ header: found, isSure }: LaterHeader, { text }: Line): void {
    const split = splitUnder(found, text, options);
    const fitsNew = split !== undefined && (isSure || split.delimiter === found.delimiter);
    const fitsOld = splitUnder(header, text, options) !== undefined;
    if (fitsOld ? isSure && fitsNew && widthUnder(found) >= section.shape.width : isSure || fitsNew) adopt(found);
    else if (fitsNew && hasRows && found.line) {
      warnings.warn(found.line.number, 'this could be a comment or a new header, and is taken for a comment');
    }
  }

  /** Where every column is an optional reading, a row of empty cells is a step that missed them all. */
  function canBeEmpty(): boolean {
    const names = header.line ? header.headings.filter(Boolean) : header.headings;
    return section.shape.canMissAll && names.length <= section.shape.read.length;
  }

  /** Whether a line that starts with a comment's mark is one. */
  function takeComment(line: Line, next: Line | undefined): boolean {
    const isBare = (each: Line): boolean => each.text.trim() === '#';
    const inBlock = lastComment === line.number - 1 || (next !== undefined && isMarked(next.text) && !isBare(next));
    if (isBare(line) && section.shape.width === 1 && canBeEmpty() && !inBlock) return false;
    const kind = kindOfMarked(line.text, section.shape);
    if (kind === 'row' || NUMBERED.test(line.text)) return false;
    lastComment = line.number;
    const found = watch.read(line);
    if (found && (found.isSure || !proposed?.isSure)) proposed = found;
    if (!found && kind === 'either') warnings.warn(line.number, 'this could be a comment or a row, and is skipped');
    return true;
  }

  /** Whether these cells are a header, or the units under one. */
  function takeHeading(cells: readonly string[], line: Line, next: Line | undefined): boolean {
    const { shape } = section;
    if (line.text !== header.line?.text && shape.mask(cells).some((cell, at) => cell !== cells[at])) return false;
    const isNumber = /^[-\d]/.test(cells[shape.read[0] ?? 0] ?? '') && line.text !== header.line?.text;
    if (hasRows && (isNumber || !watch.mentionsHeading(cells, line.text))) return false;
    const below = !hasRows && next && !isMarked(next.text) ? looseCells(next.text, shape.delimiter) : [];
    if (!hasRows && isUnitsRow(cells, below, shape) && !watch.read(line)) {
      warnings.note(line.number, `${quote(line.text.trim())} is taken for the columns' units, and is skipped`);
      section.checkUnits(cells, line);
      return true;
    }
    const found = watch.read(line);
    if (found?.isSure) adopt(found.header);
    return found?.isSure ?? false;
  }

  /** Whether a row with nothing in it is no step. */
  function takeBlank(cells: readonly string[], line: Line): boolean {
    if (options.blankLines) return options.blankLines === 'skip';
    if (!canBeEmpty()) return true;
    if (line.text.trim() || cells.length > 1) return false;
    if (section.shape.delimiter === NO_DELIMITER) undecidedBlank ??= line;
    return true;
  }

  function take(next: Line, after: Line | undefined): Row | undefined {
    if (!records.isOpen() && (!hasRows || proposed || !/^\d/.test(next.text)) && next.text.trim()) {
      if (isMarked(next.text) && takeComment(next, after)) return undefined;
      // Among the rows, dashes alone may stand for readings.
      if (isRule(next.text) && (!hasRows || /[+`]/.test(next.text))) return undefined;
      if (proposed) settleProposal(proposed, next);
      proposed = undefined;
      const delimiter = hasRows ? undefined : splitUnder(header, next.text, options)?.delimiter;
      if (delimiter && delimiter !== section.shape.delimiter) section = createSection(header, delimiter, context);
    }
    const record = records.read(next, section.shape.delimiter);
    if (!record) return undefined;
    const { cells, line } = record;
    if (cells && !cells.some(Boolean) ? takeBlank(cells, line) : takeHeading(cells ?? [], line, after))
      return undefined;
    if (undecidedBlank) {
      const hint = 'say which with --blank-lines missed or --blank-lines skip';
      throw refuse(undecidedBlank, `${section.labels[0]}: this blank line could be a missed reading, or nothing`, hint);
    }
    if (!cells) return brokenRow(line.number, refuse(line, 'the quotes in this row do not pair up'));
    if (NUMBERED.test(line.text)) {
      const hint = 'remove the line, or the mark that starts it';
      return brokenRow(line.number, refuse(line, 'this could be a comment or a row', hint));
    }
    context.marks.learn(cells);
    const row = section.toRow(cells, line);
    hasRows ||= row !== undefined;
    return row;
  }

  return { take, end: records.end };
}
