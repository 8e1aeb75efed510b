import { expect, test } from 'vitest';
import { checkAgainstInterpreter } from '../support/differential.js';

// Each is a fault that the fuzzer found, with the right answer.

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
