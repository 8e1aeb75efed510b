import { expect, test } from 'vitest';
import { checkAgainstInterpreter } from '../support/differential.js';

// Each is a fault that the fuzzer or a review found, with the right answer.

test('a hashed factor has room for every row that it can need', async () => {
  const options = { disabledPasses: ['run-lanes', 'bitset-lanes', 'direct-index'] };
  const [start] = await checkAgainstInterpreter('watch x; x = choose(-33, 16)', [], options);
  expect(start.belief.x).toEqual([[-33, 16]]);
});

test('a number on the left of an operator does not take its type from the surroundings', async () => {
  const source = `watch x, y, z; x = choose(-9, 9, 1 > . || . * . == 16); y = choose(0, 1);
    z = (2000000000 - x * 1000000000 / 1000) * 4 / 8 + (1 + (y == 1) > 1)`;
  const [start] = await checkAgainstInterpreter(source);
  expect(start.belief.x).toEqual([
    [-9, 0],
    [4, 4],
  ]);
});

test.each([
  ['output d; input a, b; d = (a * a - b * b) * 1000 / 1000000', { a: 100000001, b: 100000000 }, 200000],
  ['output d; input a; b = a - 1; d = (a * a - b * b + a * a - b * b + b * b) > 0', { a: 2147483647 }, 1],
  ['output d; input a; h = choose(a - 3, a + 3, 1000 * (. * . - a * a) > 5); d = lowest(h - a)', { a: 100000004 }, 1],
  ['output d; input a; h = choose(a, a + 1); assert exists y. always(y * 5000000000 > h); d = 7', { a: 0 }, 7],
])('regrouping and searching invent no overflow: %s', async (source, row, wanted) => {
  const [, end] = await checkAgainstInterpreter(source, [row]);
  expect([end.status, end.outputs]).toEqual(['done', [wanted]]);
});

test('what a hidden filter says of a known sum does not let a division overtake it', async () => {
  const source =
    'output d; watch x; input a, b; x = choose(a + b == 1 && . == 1 || a + b == 2 && . == 5); c = a + b; d = 10 / c';
  const views = await checkAgainstInterpreter(source, [
    { a: 0, b: 0 },
    { a: 1, b: 1 },
  ]);
  expect(views.map(({ status }) => status)).toEqual(['waiting', 'impossible', 'done']);
});
