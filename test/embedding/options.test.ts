import { describe, expect, test } from 'vitest';
import { compile, run, simulate, verify } from '../../compiler/index.js';

const SOURCE = 'output x; x = 1';

describe.each([
  ['compile', (options) => compile(SOURCE, options)],
  ['run', (options) => run(SOURCE, [], options).next()],
  ['simulate', (options) => simulate(SOURCE, options).next()],
  ['verify', (options) => verify(SOURCE, options)],
])('%s', (_, call) => {
  test.each(['maxWork', 'memoryBytes'])('refuses a %s that is no limit', async (option) => {
    for (const value of [0, -5, 0.5, Number.NaN]) {
      await expect(call({ [option]: value })).rejects.toThrow(RangeError(`${option} must be 1 or more, not ${value}`));
    }
    await expect(call({ [option]: 'lots' })).rejects.toThrow(
      TypeError(`${option} must be a number, not of type string`),
    );
  });
});

test.each([1000.5, Number.POSITIVE_INFINITY, null])('a maxWork of %s is taken', async (maxWork) => {
  const { value } = await run(SOURCE, [], { maxWork, engine: 'interpreter' }).next();
  expect(value).toMatchObject({ status: 'done', outputs: { x: 1 } });
});
