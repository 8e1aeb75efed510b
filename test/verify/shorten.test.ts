import { expect, test } from 'vitest';
import { createInterpreter } from '../../compiler/interpret/interpreter.js';
import { shorten } from '../../compiler/verify/search/shorten.js';
import { compiled } from '../frontend/helpers.js';

function shortened(source: string, values: number[], deadline = Infinity) {
  const engine = createInterpreter(compiled(source));
  const trace = values.map((value) => [value]);
  engine.start();
  const failure = trace.map((readings) => engine.step(readings)).at(-1);
  if (!failure) throw new Error('the trace must fail');
  return shorten(engine, trace, failure, deadline).flat();
}

const WALK = 'x = 0; while true { x < 6 } { x = choose(x - 2, x + 2); observe x }';
const WANDERING = [1, 0, -2, -4, -3, -1, 1, 2, 3, 2, 4, 3, 5, 4, 6];

test('cuts the detours out of a walk', () => {
  expect(shortened(WALK, WANDERING)).toEqual([2, 4, 6]);
});

test('keeps a trace whose every step is needed', () => {
  expect(shortened('n = 0; while true { n < 5 } { input u; n = n + 1 }', [1, 2, 1, 2, 1])).toEqual([1, 2, 1, 2, 1]);
});

test('does not swap one failure for another', () => {
  const source = 'n = 0; while true { input u\n assert u == 0 || n >= 2\n assert u == 0\n n = n + 1 }';
  expect(shortened(source, [0, 0, 0, 0, 0, 1])).toEqual([0, 0, 1]);
});

test('leaves the trace alone when there is no time', () => {
  expect(shortened(WALK, WANDERING, 0)).toEqual(WANDERING);
});
