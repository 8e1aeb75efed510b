import { formatRuns } from '../../compiler/explain/describe.js';
import { isRest } from '../../compiler/ir/frame.js';
import { formatValue, type Measure, withUnit } from '../../compiler/ir/measure.js';
import { print } from '../output.js';
import { paint } from '../terminal.js';
import { type Layout, type Printer, readingSpreader, valueFormatter } from './columns.js';

const MAX_RUNS = 4;

/** That of an enum's longest name, or of a value with two digits before its point and all those after. */
function usualWidth(measure: Measure | undefined): number {
  if (measure?.kind === 'enum') return measure.members.reduce((most, { length }) => Math.max(most, length), 0);
  return measure ? formatValue(10 * measure.counts + 1, measure).length : 0;
}

/** Rows print as they come, so widths are guessed first, and a column that proves too narrow stays wider. */
export function tablePrinter(layout: Layout): Printer {
  const groups = [
    { title: '', names: ['step'], least: 5 },
    { title: 'readings', names: layout.readingNames, least: 5 },
    { title: 'outputs', names: layout.outputNames, least: 5 },
    { title: 'truth', names: layout.simulated ? layout.watchNames : [], least: 5 },
    { title: 'belief', names: layout.watchNames, least: layout.watchNames.length > 4 ? 4 : 16 },
  ].map(({ title, names, least }) => ({
    title,
    names,
    widths: names.map((name, index) =>
      Math.max(name.length, least, usualWidth(layout.measures.get(name)), index === 0 ? title.length : 0),
    ),
  }));
  const spread = readingSpreader(layout);
  const { readingNames, outputNames, watchNames, measures } = layout;
  const showReadings = valueFormatter(readingNames, layout, formatValue);
  const showOutputs = valueFormatter(outputNames, layout, formatValue);
  const showTruth = valueFormatter(watchNames, layout, formatValue);
  let headed = false;

  function line(cells: readonly (readonly unknown[])[]): string {
    const parts: string[] = [];
    for (const [group, { widths, title }] of groups.entries()) {
      const padded = widths.map((least, index) => {
        const text = String(cells[group]?.[index] ?? '');
        const width = Math.max(least, text.length);
        widths[index] = width;
        return title === 'belief' || cells === titles ? text.padEnd(width) : text.padStart(width);
      });
      if (padded.length > 0) parts.push(padded.join('  '));
    }
    return parts.join(' | ').trimEnd();
  }
  const titles = groups.map(({ title }) => [title]);

  return {
    frame(frame) {
      if (!isRest(frame)) return;
      const readings = showReadings(spread(frame)).map((value) => (value === null ? '-' : value));
      const beliefs = frame.beliefs.map((runs, index) => {
        const measure = measures.get(watchNames[index] ?? '');
        return withUnit(formatRuns(runs, MAX_RUNS, measure), measure);
      });
      const row = line([[frame.step], readings, showOutputs(frame.outputs), showTruth(frame.truth ?? []), beliefs]);
      if (!headed) {
        print(paint('dim', line(titles), process.stdout));
        print(paint('bold', line(groups.map(({ names }) => names)), process.stdout));
        headed = true;
      }
      print(row);
    },
  };
}
