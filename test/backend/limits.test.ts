import { expect, test } from 'vitest';
import { build, programOf } from '../support/differential.js';

async function started(source, options) {
  const engine = (await build(programOf(source), options)).engineOn('wasm');
  expect(engine.start()).toBeUndefined();
  return engine;
}

const pairs = Array.from({ length: 11 }, (_, at) => `c[${at}] * c[${(at + 1) % 11}]`).join(' + ');
const squares = Array.from({ length: 10 }, (_, at) => `. == ${3 * at * at}`).join(' || ');

const RUNAWAYS = {
  'a run folded on itself again and again': `if k == 1 { x = choose(0, 268435456); ${Array.from({ length: 28 }, (_, at) => `x = abs(x - ${2 ** (27 - at)})`).join('; ')} }`,
  'many unions': `if k == 1 { var c[11]; for i in 0..11 { c[i] = choose(${squares}) }; x = (${pairs}) % 2 }`,
  'an endless loop with a long body': 'while k == 1 { for i in 0..300 { n = (n * 7 + i) % 1000003 } }',
  'an endless known loop': 'while k == 1 { n = 1 - n }',
  'an endless hidden loop': 'while x < 5 * k { x = choose(0, 9) }',
  'a nonlinear filter over all values': 'if k == 1 { z = choose(-2147483648, 2147483647, . * . % 7 == x + 3) }',
  'a product of two wide choices': 'if k == 1 { a = choose(1, 40000); b = choose(1, 40000); x = a * b % 7 }',
  'many small choices': `if k == 1 { var c[11]; for i in 0..11 { c[i] = choose(0, 9) }; x = ${Array.from({ length: 11 }, (_, at) => `c[${at}]`).join(' * ')} == 7 }`,
};

test.each(Object.entries(RUNAWAYS))('%s ends in `limit`, and changes nothing', async (_, runaway) => {
  const engine = await started(
    `output n; watch x; n = 0; x = choose(0, 9); while true { input k; n = n + 1; ${runaway} }`,
    { maxWork: 1e6 },
  );
  expect(engine.step([1])).toMatchObject({ status: 'limit', message: expect.stringContaining('--max-work') });
  expect([engine.outputs(), engine.belief('x')]).toEqual([[0], [[0, 9]]]);
  expect(engine.step([0])).toBeUndefined();
  expect(engine.outputs()).toEqual([1]);
});

test.each([[[]], [['run-lanes']], [['run-lanes', 'bitset-lanes']]])(
  'memory fills to the last row and no further, without %j',
  async (disabledPasses) => {
    const source =
      'watch x, y; x = 0; y = 0; while true { input n; y = choose(1, n); x = choose(1000 * y, 1000 * y + 1) }';
    const engine = await started(source, { memoryBytes: 65536, disabledPasses });
    let [fits, fails] = [1, 100_000];
    while (fails - fits > 1) {
      const count = (fits + fails) >> 1;
      const failure = engine.step([count]);
      if (failure) expect(failure).toMatchObject({ status: 'limit', message: expect.stringContaining('--memory') });
      [fits, fails] = failure ? [fits, count] : [count, fails];
      if (fits > 1) expect([engine.belief('y'), engine.belief('x').length]).toEqual([[[1, fits]], fits]);
    }
    expect(fits).toBeGreaterThan(500);
  },
);

test('a billion values take one row', async () => {
  const engine = await started(
    'watch x; x = choose(0, 1000000000); while true { x = choose(x - 5, x + 5); r = x / 1000000; observe r }',
  );
  expect(engine.step([77])).toBeUndefined();
  expect(engine.belief('x')).toEqual([[77_000_000, 77_999_999]]);
});

test('arithmetic is exact to 64 bits, and a fault beyond', async () => {
  const engine = await started('output y; while true { input a, b, c; y = a * b * c / 4611686018427387904 + a / b }');
  const [least, most] = [-(2 ** 31), 2 ** 31 - 1];
  const results = [
    [least, least, -2],
    [least, least, 2],
    [most, most, 2],
    [least, -1, 0],
    [1, 0, 0],
  ].map((row) => engine.step(row)?.status ?? engine.outputs()[0]);
  expect(results).toEqual([-1, 'arithmetic', 2, 'arithmetic', 'arithmetic']);
});
