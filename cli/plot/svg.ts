import { formatRuns } from '../../compiler/explain/describe.js';
import { plural } from '../terminal.js';
import { type History, MAX_SERIES } from './history.js';
import { bandPath, dotPath, linePath, type Scales, ticks } from './marks.js';
import { type Child, element, Markup } from './markup.js';
import { type Layer, type Panel, panelsOf } from './panels.js';

const WIDTH = 960;
const RIGHT = WIDTH - 24;
const HEADING = 30;
const LINE = 17;
const LETTER = 6.6;
const READING_COLORS = ['#d9600b', '#9b51b8', '#b08900', '#c2407e'];

const STYLE = `
text{font:12px system-ui,-apple-system,"Segoe UI",Helvetica,Arial,sans-serif;fill:#57606a}
.title{font-size:16px}.title,.name{font-weight:600;fill:#1f2328}.soft{font-weight:400;fill:#57606a}
.tick{font-size:11px}.end{text-anchor:end}.middle{text-anchor:middle}
.frame{fill:#f6f8fa}.grid{stroke:#dde2e8;fill:none}.belief{fill:#82b4ee}
.truth,.output,.reading{fill:none;stroke-linejoin:round;stroke-linecap:round}
.truth{stroke:#14213d;stroke-width:1.2}.output{stroke:#1a7f4b;stroke-width:1.8}
.dense .truth{stroke-width:.8;stroke-opacity:.45}.dense .output{stroke-width:1}
.failure{stroke:#cf222e;stroke-width:1.5;fill:none}.failed{fill:#cf222e}
.column{fill:#000;fill-opacity:0}.column:hover{fill-opacity:.12}`;

/** The panels stacked over one axis of steps. With `tooltips`, pointing at a step shows its values. */
export function drawSvg(title: string, history: History, tooltips: boolean): Markup {
  const panels = panelsOf(history);
  const { stepsPerColumn, failures } = history;
  const steps = history.latest?.step ?? 0;
  const columns = Math.floor(steps / stepsPerColumn) + 1;
  const left = 24 + LETTER * Math.max(4, ...panels.flatMap(({ range }) => range.map((end) => String(end).length)));
  const x = (column: number): number => left + (column / columns) * (RIGHT - left);
  const stepTicks = ticks([0, steps], 10).map((step) => ({ step, at: x((step + 0.5) / stepsPerColumn) }));
  const failurePath = (top: number, height: number): string =>
    failures.map((failure, column) => (failure ? `M${x(column + 0.5).toFixed(1)} ${top}v${height}` : '')).join('');

  const notes = captionOf(history).flatMap(({ text, failed }) =>
    wrap(text, (RIGHT - left) / LETTER).map((line) => ({ line, failed })),
  );
  const parts: Child[] = [
    element('text', { x: left, y: 30, class: 'title' }, title),
    notes.map(({ line, failed }, index) =>
      element('text', { x: left, y: 50 + LINE * index, class: failed ? 'failed' : undefined }, line),
    ),
  ];
  const first = 40 + LINE * notes.length;
  let bottom = first;
  for (const panel of panels) {
    const top = bottom + HEADING;
    const { height, range } = panel;
    const padding = Math.max(0.5, (range[1] - range[0]) * 0.04);
    const y = (value: number): number =>
      top + (height * (range[1] + padding - value)) / (range[1] - range[0] + 2 * padding);
    const levels = ticks(range, Math.max(2, height / 36));
    const grid = [
      ...levels.map((level) => `M${left} ${y(level).toFixed(1)}H${RIGHT}`),
      ...stepTicks.map(({ at }) => `M${at.toFixed(1)} ${top}v${height}`),
    ];
    parts.push(
      element(
        'text',
        { x: left, y: top - 8, class: 'name' },
        panel.title,
        element('tspan', { dx: 8, class: 'soft' }, panel.subtitle),
      ),
      legend(panel, top - 8),
      element('rect', { x: left, y: top, width: RIGHT - left, height, class: 'frame' }),
      element('path', { d: grid.join(''), class: 'grid' }),
      levels.map((level) => element('text', { x: left - 8, y: y(level) + 4, class: 'tick end' }, String(level))),
      // Beneath the data, which many failures would otherwise hide.
      history.failureCount > 0
        ? element('path', {
            d: failurePath(top, height),
            class: 'failure',
            opacity: history.failureCount > 20 ? 0.2 : 1,
          })
        : undefined,
      panel.layers.map((layer) => drawLayer(layer, panel, { x, y })),
    );
    bottom = top + height;
  }
  parts.push(
    stepTicks.map(({ step, at }) =>
      element('text', { x: at, y: bottom + 18, class: 'tick middle' }, step.toLocaleString('en-US')),
    ),
    element('text', { x: (left + RIGHT) / 2, y: bottom + 38, class: 'middle' }, 'step'),
  );
  for (let column = 0; tooltips && column < columns; column++) {
    const box = { x: x(column), y: first + HEADING, width: x(1) - x(0), height: Math.max(0, bottom - first - HEADING) };
    parts.push(element('rect', { ...box, class: 'column' }, element('title', {}, tooltip(history, column))));
  }

  const height = bottom + 52;
  return element(
    'svg',
    {
      xmlns: 'http://www.w3.org/2000/svg',
      viewBox: `0 0 ${WIDTH} ${height}`,
      width: WIDTH,
      height,
      class: stepsPerColumn > 2 ? 'dense' : undefined,
      role: 'img',
      'aria-label': title,
    },
    element('style', {}, new Markup(STYLE)),
    element('rect', { width: WIDTH, height, fill: '#fff' }),
    parts,
  );
}

function colorOf(layer: Layer, { layers }: Panel): string | undefined {
  return READING_COLORS[layers.filter(({ role }) => role === 'reading').indexOf(layer) % READING_COLORS.length];
}

function drawLayer(layer: Layer, panel: Panel, scales: Scales): Markup {
  const { role, track } = layer;
  if (role === 'belief') return element('path', { d: bandPath(track, scales), class: role });
  if (role !== 'reading') {
    const stepped = role === 'output' || panel.range[1] - panel.range[0] <= 3;
    return element('path', { d: linePath(track, scales, stepped), class: role });
  }
  const size = Math.min(6, Math.max(1.8, 0.8 * (scales.x(1) - scales.x(0))));
  return element('path', {
    d: dotPath(track, scales),
    class: role,
    stroke: colorOf(layer, panel),
    'stroke-width': size,
  });
}

function legend(panel: Panel, y: number): Child {
  if (panel.layers[0]?.role !== 'belief') return undefined;
  let x = RIGHT + 14;
  return panel.layers
    .slice(0, 6)
    .toReversed()
    .map((layer) => {
      const { role } = layer;
      const label = layer.label.slice(0, 24);
      x -= label.length * LETTER + 34;
      const swatch =
        { belief: `M${x} ${y - 9}h14v10h-14z`, reading: `M${x + 9} ${y - 4}h0` }[role as string] ?? `M${x} ${y - 4}h14`;
      const dot = role === 'reading' ? { stroke: colorOf(layer, panel), 'stroke-width': 6 } : {};
      return [element('path', { d: swatch, class: role, ...dot }), element('text', { x: x + 19, y }, label)];
    });
}

function captionOf({
  latest,
  failures,
  failureCount,
  stepsPerColumn,
  layout,
}: History): { text: string; failed: boolean }[] {
  const { watchNames, readingNames, outputNames } = layout;
  const hidden = [watchNames, readingNames, outputNames].reduce(
    (sum, { length }) => sum + Math.max(0, length - MAX_SERIES),
    0,
  );
  const facts = [
    `${latest?.status === 'done' ? 'Done' : 'Stopped'} after ${plural(latest?.step ?? 0, layout.simulated ? 'simulated step' : 'step')}.`,
    stepsPerColumn > 1 ? `Each column covers ${plural(stepsPerColumn, 'step')}.` : '',
    hidden > 0 ? `Not drawn: ${plural(hidden, 'more variable')}.` : '',
    watchNames.length === 0 ? 'No variable is watched: add --watch to see a belief.' : '',
  ];
  const failure = failures.find(Boolean);
  const count = failureCount > 1 ? `${plural(failureCount, 'step')} failed. First: ` : '';
  const line = failure?.line ? `, line ${failure.line}` : '';
  return [
    { text: facts.filter(Boolean).join(' '), failed: false },
    ...(failure
      ? [{ text: `${count}${failure.status} at step ${failure.step}${line}: ${failure.message}`, failed: true }]
      : []),
  ];
}

const wrap = (text: string, width: number): string[] =>
  text.match(new RegExp(`\\S.{0,${Math.floor(width)}}(?=\\s|$)|\\S{1,${Math.floor(width)}}`, 'g')) ?? [];

function tooltip({ watched, readings, outputs, failures, stepsPerColumn, latest }: History, column: number): string {
  const [from, to] = [column * stepsPerColumn, Math.min((column + 1) * stepsPerColumn - 1, latest?.step ?? 0)];
  const tracks = [
    ...watched.flatMap(({ name, belief, truth }) => [
      { name, values: belief },
      { name: `true ${name}`, values: truth },
    ]),
    ...readings,
    ...outputs,
  ];
  const lines = tracks.flatMap(({ name, values }) =>
    values[column] ? [`${name}: ${formatRuns(values[column], 6)}`] : [],
  );
  return [from === to ? `step ${from}` : `steps ${from} to ${to}`, ...lines, failures[column]?.message ?? '']
    .join('\n')
    .trim();
}
