import { expect, test } from 'vitest';
import { emitProgram } from '../../compiler/backend.js';
import { build, checkAgainstInterpreter, programOf } from '../support/differential.js';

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

test.each([
  [
    'a choice is bounded by cases',
    'watch g; input k; b = choose(0, k); g = choose((b == 0 => . == 0) && (b != 0 => . == 5))',
    { k: 1 },
    [
      [0, 0],
      [5, 5],
    ],
  ],
  [
    'a choice short-circuits',
    'watch g; input k; g = choose(0, 9, k == 0 && 0 <= . <= 9 || . == 10 / k)',
    { k: 0 },
    [[0, 9]],
  ],
  [
    'a hash index leaves room for rows',
    'var a[19]; watch a, g; input k; g = choose(0, 2); for i in 0..19 { a[i] = g == k }',
    { k: 1 },
    [[0, 2]],
  ],
  [
    'a long branch is cut into kernels',
    'watch g; input k; g = choose(0, 9); if g > k { for i in 0..300 { g = abs(g - i % 3) } }',
    { k: 8 },
    [[0, 8]],
  ],
  [
    'a long sum of products stays flat',
    `watch g; input k; g = (${Array.from({ length: 1500 }, (_, at) => `(k + ${at % 2}) * (k + 1)`).join(' + ')}) % 1000`,
    { k: 2 },
    [[250, 250]],
  ],
])('%s', async (_, source, row, wanted) => {
  const [, end] = await checkAgainstInterpreter(source, [row]);
  expect(end.belief.g).toEqual(wanted);
});

test('a filter that nothing can pass still comes before a fault after it', async () => {
  const source =
    'output y; watch g, h; input k; h = choose(0, 9); g = choose(0, 9, . > 7 && . * . < h && . < 2 + h / 9); y = k + 1';
  const [, end] = await checkAgainstInterpreter(source, [{ k: 2147483647 }]);
  expect(end.status).toBe('impossible');
});

test('a lookup that is simplified away does not narrow what follows it', async () => {
  const source =
    'const t = [1, 2, 1]; watch g; input k, r; h = choose(r - 200, r); g = 0; if max(h, 0) + max(h, 0) * t[k] < 50 { g = k }';
  const engine = (await build(programOf(source))).engineOn('wasm');
  engine.start();
  // The entry is multiplied by 0, so its fault may go unreported, but then `g` must be whole.
  expect(['arithmetic', '5,5']).toContain(engine.step([5, -1])?.status ?? engine.belief('g').join());
});

test('a wide variable that is shuffled takes linear time', async () => {
  const engine = (
    await build(programOf('watch h; h = choose(0, 99999); h = h * 7919 % 100000'), { maxWork: 1e6 })
  ).engineOn('wasm');
  expect(engine.start()).toBeUndefined();
  expect(engine.belief('h')).toEqual([[0, 99999]]);
});

test('a long run of hidden branches that each make a new piece takes code in proportion', async () => {
  const source = (count) => `watch x; x = choose(0, 30); s = choose(0, 70)
    while true { input k; for i in 0..${count} { if s > i { x = k + i - x } else if s == i - 1 { x = 0 - x } } }`;
  const length = (count) => emitProgram(programOf(source(count))).assemblyScript.length;
  expect(length(60)).toBeLessThan(3 * length(30));
  const views = await checkAgainstInterpreter(source(30), [{ k: 7 }, { k: -2 }]);
  expect(views.at(-1).status).toBe('waiting');
});

test('a bisection does not trust the values in the holes of a bitset', async () => {
  const source = `output o; watch x; x = choose(0, 60)
    while true { input k; o = possibly(x % 2 == 0 && x * x / (x % 2 - 1) < -k); assume x * x / (x % 3 + 1) < k }`;
  const [, end] = await checkAgainstInterpreter(source, [{ k: 3000 }]);
  expect([end.outputs, end.belief.x.join(' ')]).toEqual([[1], '0,56 58,59']);
});

test('a query over two factors keeps its short circuits', async () => {
  const source = `output o, p; x = choose(1, 99); y = choose(0, 99)
    while true { input k, far; o = possibly(x + y > far && x + y < 10 / k); p = always(x + y > 10 * k || x + y > 10 / k) }`;
  const [, end] = await checkAgainstInterpreter(source, [{ k: 0, far: 1000 }]);
  expect(end.outputs).toEqual([0, 1]);
});

test('so does a bound on a zone', async () => {
  const source = `watch x, y; x = choose(10, 40); y = choose(x - 5, x + 20)
    while true { input k, near; if (x < near ? x - 10 / k : -1) >= 0 { y += 1 } }`;
  const [, end] = await checkAgainstInterpreter(source, [{ k: 0, near: 5 }], { representation: 'differences' });
  expect([end.status, end.belief.y]).toEqual(['waiting', [[5, 60]]]);
});

test.each(['rows', 'differences'])(
  'conditions within conditions do not double the code of %s',
  async (representation) => {
    const nested = (depth) => (depth > 0 ? `(abs(${nested(depth - 1)} - v) < ${depth} ? x : v + ${depth})` : 'x');
    const sourceOf = (depth) => `watch x; x = choose(0, 30); v = choose(0, 30)
  while true { x = ${nested(depth)}; r = choose(x - 5, x + 5); observe r }`;
    const lengthOf = (depth) => emitProgram(programOf(sourceOf(depth)), { representation }).assemblyScript.length;
    expect(lengthOf(14)).toBeLessThan(8 * lengthOf(7));
    await checkAgainstInterpreter(sourceOf(7), [{ r: 20 }, { r: 24 }], { representation });
  },
);
