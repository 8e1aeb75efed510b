import { plural } from '../../compiler/syntax/plural.js';
import { InputError } from '../exit.js';
import { complain, quote } from '../terminal.js';
import { asHeader, type Header, isNumeric, looksLikeData, missingColumn, missingFrom } from './csv-header.js';
import { type CsvRecord, createRecordReader, NO_DELIMITER } from './csv-records.js';
import { type DecimalMark, markShownBy } from './decimal.js';
import type { Line } from './lines.js';
import { brokenRow, type Format, fold, type Row, type TraceOptions } from './row.js';

const MAX_PREAMBLE_LINES = 10_000;
/** How many rows are searched for a number that shows the file's decimal mark. */
const MARK_SEARCH_ROWS = 1000;
/** `#N/A` and `#DIV/0!` are cells, not comments. */
const COMMENT = /^\s*(#(?!N\/A|[A-Z/0]+[!?])|\/\/)/;

export function csv(options: TraceOptions): Format {
  const records = createRecordReader(options);
  const marks = new Set<DecimalMark>();
  let header: Header | undefined;
  let labels: string[] = [];
  /** The line most like a header so far, for the message if none turns up. */
  let nearest: Header | undefined;
  let sawData = false;
  let searched = 0;
  let undecidedBlank: Line | undefined;

  const refuse = (line: number, message: string, hint?: string): InputError =>
    new InputError(message, { place: `${options.file}:${line}`, hint });

  function noHeader(): InputError {
    if (nearest) return missingColumn(nearest, missingFrom(nearest, options)[0] ?? '', options);
    const names = options.first.map(({ name }) => name).join(',');
    return refuse(1, 'the trace has no header', `its first line should name the columns: ${names}`);
  }

  function adopt(found: Header): void {
    header = found;
    labels = found.headings.map((heading, index) => `column ${index + 1} (${quote(heading)})`);
    for (const { name } of options.first.filter((each) => !found.columns.has(each.name))) {
      const message = `there is no column ${quote(name)}, so every reading of it is missed`;
      complain('warning', { message, place: `${options.file}:${found.line}` });
    }
  }

  /** Takes a line above the header, or the header itself. */
  function seekHeader(line: Line): void {
    if (line.number > MAX_PREAMBLE_LINES) throw noHeader();
    if (!line.text.trim()) return;
    const found = asHeader(line, options);
    // `altitude,1400` in a preamble is a setting.
    const isData = looksLikeData(found) && (found.headings.filter(Boolean).length <= 2 || found.columns.size === 0);
    if (!isData && missingFrom(found, options).length === 0) adopt(found);
    else if (!isData && (found.columns.size > 0 || !found.headings.some(isNumeric))) {
      const lead = found.columns.size - (nearest?.columns.size ?? 0);
      if ((lead || found.headings.length - (nearest?.headings.length ?? 0)) >= 0) nearest = found;
    }
    sawData = isData && /^\W*\d/.test(line.text);
  }

  /** A title that is only a reading's name, or the header again where logs were joined. */
  function isAnotherHeader({ cells, line }: CsvRecord, current: Header): boolean {
    const [columns = []] = current.columns.values();
    const index = columns[0] ?? 0;
    if (/^[-\d]/.test(cells?.[index] ?? '') && searched > 0) return false;
    if (searched > 0 && !fold(line.text).includes(fold(current.headings[index] ?? ''))) return false;
    const found = asHeader(line, options);
    const isComment = COMMENT.test(line.text) && found.headings.length < current.headings.length;
    if (isComment || looksLikeData(found) || missingFrom(found, options).length > 0) return false;
    if (found.columns.size < current.columns.size) return false;
    adopt(found);
    return true;
  }

  function markFor(text: string, { delimiter }: Header): DecimalMark | undefined {
    if (options.decimal) return options.decimal;
    if (delimiter === ',' && !text.includes(',')) return marks.has(',') ? undefined : '.';
    if (marks.size > 0) return marks.size === 1 ? [...marks][0] : undefined;
    return delimiter === ';' || text.includes(',') ? undefined : '.';
  }

  function toRow(cells: readonly string[], line: number, under: Header, columnLabels: readonly string[]): Row {
    return {
      line,
      cell(name) {
        const [index, twin] = under.columns.get(name) ?? [];
        if (index === undefined) return undefined;
        if (twin !== undefined) {
          throw refuse(under.line, `${name} could be ${columnLabels[index]} or ${columnLabels[twin]}`, 'rename one');
        }
        const text = cells[index] ?? '';
        if (
          index >= cells.length &&
          cells.some(Boolean) &&
          !options.first.some((each) => each.name === name && each.optional)
        ) {
          throw refuse(
            line,
            `this row stops before ${columnLabels[index]}`,
            'if this line is not a step, start it with #',
          );
        }
        return { text, label: columnLabels[index] ?? name, mark: markFor(text, under) };
      },
      lacks: (name) => missingColumn(under, name, options),
    };
  }

  function problemWith({ cells, line }: CsvRecord, { headings, delimiter }: Header): InputError | undefined {
    if (!cells) return refuse(line.number, 'the quotes in this row do not pair up');
    if (COMMENT.test(line.text)) {
      return refuse(line.number, 'this could be a comment or a row', 'remove the line, or the mark that starts it');
    }
    if (cells.findLastIndex(Boolean) < headings.length) return undefined;
    const hint = delimiter === ',' ? 'a number with a comma in it must be in quotes' : undefined;
    return refuse(
      line.number,
      `this row has ${plural(cells.length, 'cell')}, and the header has ${headings.length}`,
      hint,
    );
  }

  /** Where every column is an optional reading, a row of empty cells is a step that missed them all. */
  function canBeEmpty({ headings, columns }: Header): boolean {
    return options.first.every(({ optional }) => optional) && headings.filter(Boolean).length <= columns.size;
  }

  function* take(line: Line): Iterable<Row> {
    if (!header) return seekHeader(line);
    const isRemark = COMMENT.test(line.text) && !/^\s*#\d[^ ]*[,;\t|]/.test(line.text);
    const record = isRemark && !records.isOpen() ? { cells: [], line } : records.read(line, header.delimiter);
    if (!record || isAnotherHeader(record, header) || record.cells?.length === 0) return;
    const { cells = [], line: start } = record;
    if (record.cells && !cells.some(Boolean)) {
      const isBlankLine = !start.text.trim() && cells.length === 1;
      if (options.blankLines === 'skip' || (!options.blankLines && !canBeEmpty(header))) return;
      if (isBlankLine && !options.blankLines) {
        if (header.delimiter === NO_DELIMITER) undecidedBlank ??= start;
        return;
      }
    }
    if (undecidedBlank) {
      const hint = 'say which with --blank-lines missed or --blank-lines skip';
      throw refuse(undecidedBlank.number, `${labels[0]}: this blank line could be a missed reading, or nothing`, hint);
    }
    if (searched++ < MARK_SEARCH_ROWS) {
      for (const mark of cells.map(markShownBy)) if (mark) marks.add(mark);
    }
    const problem = problemWith(record, header);
    yield problem ? brokenRow(start.number, problem) : toRow(cells, start.number, header, labels);
  }

  return {
    *rows(lines) {
      // The whole batch is read before any is used, so that a later row can settle an earlier one's decimal mark.
      const rows: Row[] = [];
      try {
        for (const line of lines) for (const row of take(line)) rows.push(row);
      } finally {
        yield* rows;
      }
      // Rows have begun, so no header is coming; a process that waits for an answer must hear so now.
      if (!header && sawData) throw noHeader();
    },
    end() {
      records.end();
      if (!header && nearest) throw noHeader();
    },
  };
}
