import { expect, test } from 'vitest';
import { remoteLines } from '../../compiler/verify/remote-overflow.js';
import { compiled } from '../frontend/helpers.js';

test.each([
  ['x = choose(x - 10, x + 10)', true],
  ['x = x + max(-5, min(5, u))', true],
  ['x = x / 2 + 1000000', true],
  ['x = x + 1', false],
  ['x = choose(x - 5000, x + 5000)', false],
  ['x = x + u', false],
  ['x = choose(x, 2 * x)', false],
  ['x = x + y', false],
  ['x = (x + y * y * y * y * y) % 7', false],
  ['while y > 0 { x = x + 1; y = y - 1 }', false],
])('an overflow in %s is remote: %s', (statement, remote) => {
  const source = `x = 1; y = 0; while true { input u; y = choose(y - 1, y + 1)\n${statement} }`;
  expect(remoteLines(compiled(source)).has(2)).toBe(remote);
});
