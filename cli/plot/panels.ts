import type { Run } from '../../compiler/ir/engine.js';
import type { History, Series, Track, Watched } from './history.js';

export type Role = 'belief' | 'truth' | 'reading' | 'output';

export interface Layer {
  readonly role: Role;
  readonly label: string;
  readonly track: Track;
}

export interface Panel {
  readonly title: string;
  readonly subtitle: string;
  readonly layers: readonly Layer[];
  readonly range: Run;
  readonly height: number;
}

/** A band thinner than this share of its axis gets a second panel, which shows its width. */
const THIN = 0.06;

export function rangeOf(tracks: readonly Track[]): Run | undefined {
  let [least, most] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  for (const runs of tracks.flat()) {
    least = Math.min(least, runs?.[0]?.[0] ?? least);
    most = Math.max(most, runs?.at(-1)?.[1] ?? most);
  }
  return least <= most ? [least, most] : undefined;
}

function spanOf(track: Track): number {
  const [least, most] = rangeOf([track]) ?? [0, 0];
  return most - least;
}

/** The watched variables first, each with the readings that measure it, then the other readings, then the outputs. */
export function panelsOf({ watched, readings, outputs, layout }: History): Panel[] {
  const owners = new Map(readings.map((reading) => [reading, measuredBy(reading, watched)]));
  const crowded = watched.length > 3;
  const panel = (title: string, subtitle: string, layers: Layer[], tall: number): Panel[] => {
    const range = rangeOf(layers.map(({ track }) => track));
    if (!range) return [];
    const levels = range[1] - range[0] + 1;
    return [{ title, subtitle, layers, range, height: levels <= 2 ? 34 : Math.min(tall, 14 * levels + 14) }];
  };
  const layer = (role: Role, { name, values }: Series): Layer => ({ role, label: name, track: values });

  const beliefs = watched.flatMap((variable) => {
    const { name, belief, truth, spread } = variable;
    const band = (track: Track): Layer => ({ role: 'belief', label: 'belief', track });
    const line = (track: Track): Layer[] => (layout.simulated ? [{ role: 'truth', label: 'truth', track }] : []);
    const sensors = readings.filter((each) => owners.get(each) === variable).map((each) => layer('reading', each));
    const main = panel(name, '', [band(belief), ...sensors, ...line(truth)], crowded ? 110 : 200);
    const widths = Array.from(spread, (runs) => spanOf([runs])).sort((a, b) => a - b);
    const typical = widths[widths.length >> 1] ?? 0;
    if (typical === 0 || spanOf(spread) > 4 * THIN * spanOf(belief) || typical > THIN * spanOf(belief)) return main;
    const zero = Array.from(truth, (runs): Run[] | undefined => runs && [[0, 0]]);
    const subtitle = layout.simulated
      ? 'close-up, relative to the truth'
      : 'close-up, relative to the middle of the belief';
    return [...main, ...panel(name, subtitle, [band(spread), ...line(zero)], 100)];
  });
  return [
    ...beliefs,
    ...readings.flatMap((each) => (owners.get(each) ? [] : panel(each.name, 'reading', [layer('reading', each)], 100))),
    ...outputs.flatMap((each) => panel(each.name, 'output', [layer('output', each)], 70)),
  ];
}

/**
 * The watched variable whose belief a reading keeps closest to, if it keeps close to any: they then share an axis.
 * The median ignores spikes. Flags are left alone, since any flag is close to any other.
 */
function measuredBy({ values }: Series, watched: readonly Watched[]): Watched | undefined {
  if (spanOf(values) === 1) return undefined;
  const scored = watched.flatMap((variable) => {
    const offsets = values.flatMap((runs, column) => {
      const [reading, belief] = [rangeOf([[runs]]), rangeOf([[variable.belief[column]]])];
      return reading && belief ? [Math.abs(reading[0] + reading[1] - belief[0] - belief[1]) / 2] : [];
    });
    const span = spanOf(variable.belief);
    const offset = offsets.sort((a, b) => a - b)[offsets.length >> 1] ?? Number.POSITIVE_INFINITY;
    const isClose = span > 3 && offset <= Math.min(span / 5, spanOf(variable.spread)) && spanOf(values) > 1;
    return isClose ? [{ variable, offset }] : [];
  });
  return scored.sort((a, b) => a.offset - b.offset)[0]?.variable;
}
