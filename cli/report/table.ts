import { formatRuns } from '../../compiler/explain/describe.js';
import { isRest } from '../../compiler/ir/frame.js';
import { print } from '../output.js';
import { paint } from '../terminal.js';
import { type Layout, type Printer, readingSpreader } from './columns.js';

const MAX_RUNS = 4;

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
    widths: names.map((name, index) => Math.max(name.length, least, index === 0 ? title.length : 0)),
  }));
  const spread = readingSpreader(layout);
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
      const readings = spread(frame).map((value) => (value === null ? '-' : value));
      const beliefs = frame.beliefs.map((runs) => formatRuns(runs, MAX_RUNS));
      const row = line([[frame.step], readings, frame.outputs, frame.truth ?? [], beliefs]);
      if (!headed) {
        print(paint('dim', line(titles), process.stdout));
        print(paint('bold', line(groups.map(({ names }) => names)), process.stdout));
        headed = true;
      }
      print(row);
    },
  };
}
