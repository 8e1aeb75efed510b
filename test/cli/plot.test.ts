import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { History } from '../../cli/plot/history.js';
import { bandPath, ticks } from '../../cli/plot/marks.js';
import { panelsOf } from '../../cli/plot/panels.js';
import { createPlot } from '../../cli/plot/plot.js';
import { workspace } from './blimp.js';

const { path } = workspace();
const layout = {
  watchNames: ['h'],
  outputNames: ['u'],
  readingNames: ['r', 'far'],
  simulated: false,
  measures: new Map(),
};
const taken = layout.readingNames.map((name) => ({ name, optional: false }));
const frame = (step, runs, readings = [runs[0][0], 9000 + step]) => ({
  step,
  status: 'waiting',
  taken,
  readings,
  pending: taken,
  outputs: [step % 2],
  beliefs: [runs],
});

test('a band keeps its gaps, and joins equal columns', () => {
  const track = [
    [
      [0, 1],
      [5, 5],
    ],
    [[0, 1]],
  ];
  expect(bandPath(track, { x: (column) => 10 * column, y: (value) => 100 - 10 * value })).toBe(
    'M0 45H10V55H0zM0 85H20V105H0z',
  );
});

test('ticks are whole and round', () => {
  expect(ticks([-8, 8000], 5)).toEqual([0, 2000, 4000, 6000, 8000]);
  expect(ticks([0, 1], 5)).toEqual([0, 1]);
  expect(ticks([3, 3], 5)).toEqual([3]);
});

test('a long run keeps a bounded history that still shows a single spike', () => {
  const history = new History(layout);
  for (let step = 0; step < 20_000; step++) history.add(frame(step, step === 12_345 ? [[900, 900]] : [[0, 5]]));
  const { belief } = history.watched[0];
  expect(belief.length).toBeLessThanOrEqual(1024);
  expect(belief[Math.floor(12_345 / history.stepsPerColumn)]).toEqual([
    [0, 5],
    [900, 900],
  ]);
});

test('a reading shares a panel only with the variable that it tracks', () => {
  const history = new History(layout);
  for (let step = 0; step < 10; step++) history.add(frame(step, [[3 * step, 3 * step + 8]]));
  expect(panelsOf(history).map(({ layers }) => layers.map(({ label }) => label))).toEqual([
    ['belief', 'r'],
    ['far'],
    ['u'],
  ]);
});

test.each(['plot.svg', 'plot.html'])("%s marks the failure, and the user's text stays text", (name) => {
  const plot = createPlot('<script>&"\x01.blimp', layout);
  plot.add(frame(0, [[0, 5]]));
  plot.add({ step: 1, taken, readings: [1, 2], status: 'assertion', message: 'x <b> y', line: 3 });
  plot.save(path(name));
  const text = readFileSync(path(name), 'utf8');
  expect(text).toContain('assertion at step 1, line 3: x &#60;b&#62; y');
  expect(text).toContain('class="failure"');
  expect(text).not.toMatch(/<script|<b>|NaN|undefined|href|src=/);
  expect(text).not.toContain('\x01');
});
