import { expect, test } from 'vitest';
import { checkAgainstInterpreter } from '../support/differential.js';

// Each is a fault that the fuzzer found, with the right answer.

test('a hashed factor has room for every row that it can need', async () => {
  const options = { disabledPasses: ['run-lanes', 'bitset-lanes', 'direct-index'] };
  const [start] = await checkAgainstInterpreter('watch x; x = choose(-33, 16)', [], options);
  expect(start.belief.x).toEqual([[-33, 16]]);
});
