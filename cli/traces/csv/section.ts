// The rows under one header.

import { plural } from '../../../compiler/syntax/plural.js';
import { InputError } from '../../exit.js';
import { quote } from '../../terminal.js';
import type { Line } from '../lines.js';
import { brokenRow, type Row, type TraceOptions } from '../row.js';
import { createStateMask } from '../states.js';
import { conversionHint, isSameUnit, isUnit } from '../unit-names.js';
import type { Warnings } from '../warnings.js';
import { isRemark, type Shape } from './asides.js';
import { columnsOf, type Header, marginOf, missingColumn, missingFrom, widthUnder } from './header.js';
import type { DecimalMarks } from './marks.js';
import { looseCells, widthOf } from './records.js';
import { alignedCells, GAPS, isSpaced, wordsOf } from './spaced.js';

/** That of `alt (ft)`, `[ft]` or, under the header, `ft`. */
const unitIn = (cell: string, isHeading: boolean): string | undefined =>
  /[([]([^()[\]]+)[)\]]$/.exec(cell)?.[1] ?? (isHeading ? undefined : cell);

const REMARK_HINT = 'if this line is not a step, start it with #';

export interface Section {
  readonly shape: Shape;
  /** `column 2 ("altitude")`. */
  readonly labels: readonly string[];
  /** Warns where a heading or a row of units, in these cells, contradicts a reading's declared unit. */
  checkUnits(cells: readonly string[], line: Line): void;
  /** Undefined for a line that is no step. */
  toRow(cells: readonly string[], line: Line): Row | undefined;
}

export function createSection(
  header: Header,
  delimiter: string,
  { options, warnings, marks }: { options: TraceOptions; warnings: Warnings; marks: DecimalMarks },
): Section {
  const columns = new Map(options.names.map((name) => [name, columnsOf(header, name, options)]));
  const width = widthUnder(header);
  const canMissAll = options.first.every((each) => each.optional);
  const mask = createStateMask(options, (name, column) => columns.get(name)?.[0] === column);
  const shape = { delimiter, width, read: [...columns.values()].flat(), canMissAll, mask };
  const positionOf = (index: number): number => index + 1 - marginOf(header);
  const labels = header.headings.map((name, index) => `column ${positionOf(index)}${name && ` (${quote(name)})`}`);
  const optional = new Set(options.first.filter((each) => each.optional).map(({ name }) => name));
  const lacking = missingFrom(header, options);
  const unwarned = new Set(options.names);
  let usual: { readonly cells: readonly string[]; readonly text: string } | undefined;

  const refuse = (line: number, message: string, hint?: string): InputError =>
    new InputError(message, { place: `${options.file}:${line}`, hint });
  const sizes = (cells: readonly string[]): string =>
    `this row has ${plural(cells.length, 'cell')}, and ${header.line ? 'the header' : 'the first'} has ${width}`;

  /** Between spaces an empty cell shows only by where the others stand, and a cell may hold a space. */
  function respaced(cells: readonly string[], { text }: Line): readonly string[] {
    const phrases = looseCells(text, GAPS);
    if (cells.length > width) return phrases.length === width ? phrases : cells;
    const headings = wordsOf(header.text, header.delimiter);
    const isAligned = !usual || alignedCells(usual.text, headings)?.length === width;
    return (isAligned && alignedCells(text, headings)) || cells;
  }

  function rowOf(cells: readonly string[], line: number, hint: string | undefined): Row {
    return {
      line,
      cell(name) {
        const [index, twin] = columns.get(name) ?? [];
        if (index === undefined) return undefined;
        if (twin !== undefined) {
          const fix = `say which with --column ${name}=${positionOf(index)} or --column ${name}=${positionOf(twin)}`;
          throw refuse(header.line?.number ?? line, `${name} could be ${labels[index]} or ${labels[twin]}`, fix);
        }
        if (index >= cells.length && cells.some(Boolean) && !optional.has(name)) {
          throw refuse(line, `this row stops before ${labels[index]}`, hint);
        }
        const text = cells[index] ?? '';
        return { text, label: labels[index] ?? name, mark: marks.markFor(text, delimiter), hint };
      },
      lacks: (name) => missingColumn(header, name, options),
      miss(name) {
        if (!unwarned.delete(name)) return;
        const { message, hint: fix } = missingColumn(header, name, options, ', so every reading of it is missed');
        warnings.warn(header.line?.number ?? line, message, fix);
      },
    };
  }

  /** The warning waits until the row is taken, since the run may end before it. */
  function doubted(row: Row, message: string): Row {
    let isWarned = false;
    return {
      ...row,
      cell(name) {
        const cell = row.cell(name);
        if (!isWarned) warnings.warn(row.line, message);
        isWarned = true;
        return cell;
      },
    };
  }

  function toRow(given: readonly string[], line: Line): Row | undefined {
    if (lacking !== undefined) {
      return brokenRow(line.number, missingColumn(header, lacking, options, ' in this later header'));
    }
    const cells = isSpaced(delimiter) && given.length !== width ? respaced(given, line) : given;
    const hint = isRemark(mask(given), usual?.cells, shape) ? REMARK_HINT : undefined;
    if (hint && canMissAll && width > 1) {
      warnings.warn(line.number, `${quote(line.text.trim())} is not a row, and is skipped`);
      return undefined;
    }
    const isLong = widthOf(cells) > header.headings.length;
    if (isLong && (header.line || hint)) {
      const quoted = `${delimiter === ',' ? 'a number with a comma' : 'a cell with a space'} in it must be in quotes`;
      const fix = hint ?? (delimiter === ',' || isSpaced(delimiter) ? quoted : undefined);
      return brokenRow(line.number, refuse(line.number, sizes(cells), fix));
    }
    const row = rowOf(cells, line.number, hint);
    if (isLong) return doubted(row, sizes(cells));
    if (cells.length < width && cells.some(Boolean)) return doubted(row, `${sizes(cells)}: it may have been cut off`);
    if (!hint && cells === given) usual = { cells: mask(cells), text: line.text };
    return row;
  }

  function checkUnits(cells: readonly string[], line: Line): void {
    for (const [name, [column = -1]] of columns) {
      const [measure, unit = ''] = [options.measures.get(name), unitIn(cells[column] ?? '', line === header.line)];
      if (measure?.kind !== 'unit' || options.scales.has(name) || !isUnit(unit) || isSameUnit(unit, measure.name))
        continue;
      const message = `this says that ${name} is in ${quote(unit)}, but it is declared and read in ${measure.name}`;
      warnings.warn(line.number, message, conversionHint(name, measure.name));
    }
  }

  return { shape, labels, checkUnits, toRow };
}
