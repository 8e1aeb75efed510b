import { describe, expect, test } from 'vitest';
import { run } from '../../compiler/index.js';
import { createInterpreter } from '../../compiler/interpret/interpreter.js';
import { planProgram } from '../../compiler/plan/index.js';
import { collect } from '../simulate/collect.js';
import { checkAgainstInterpreter, programOf } from '../support/differential.js';

const last = async (source, trace, options) => (await checkAgainstInterpreter(source, trace, options)).at(-1);

describe('a fault is never folded into some other value', () => {
  test.each([
    'if x > 4000 { z = x * 1000000; y = z - 1 } else { y = x }',
    'if x > 4000 { z = x * -1000000; y = z + 1 } else { y = x }',
    'z = abs(x) + 2147483647; y = z % 10',
    'z = x * 1000000; y = z < 2500000000',
    'z = x * 1000000; y = min(z, 2147483647) == z',
    'z = x * 1000000; if z > 2147483647 { y = 1 } else { y = 2 }',
    'h = choose(3000, 3002); z = h * 1000000; infer always(z < 2500000000) { y = 1 } else { y = 2 }',
    'h = choose(2147483647, 2147483647 + x); y = highest(h) == 2147483647',
    'z = 10 / (x - 5000); y = z <= 10',
    'const t = [1, 2]; z = t[x]; y = z < 3',
    'const t = [1, 2]; if t[x] > 2 { y = 1 } else { y = 2 }',
    'z = max(x, 0) * x * x * x * x * x / 4611686018427387904; y = z < 2',
  ])('%s', async (body) => {
    const end = await last(`output y; y = 0; input x; ${body}`, [{ x: 5000 }]);
    expect(end.status).toBe('arithmetic');
  });

  test('a counter is not capped at a value that it cannot hold', async () => {
    const source = `output y; input s; n = choose(s * 2, s * 2 + 1); y = 0
      while true { n = choose(n, n + 1); input k; infer always(n > -3000000000) { y = 1 } }`;
    expect((await last(source, [{ s: 1 }, { k: 0 }])).outputs).toEqual([1]);
  });
});

describe('regrouping a sum adds no overflow', () => {
  const start = 'output u; input s; if s > 0 { a = 2000000000; b = a + s } else { a = 0; b = 0 };';

  test.each([
    ['u = 2 * a * a + s > s - 2 * b * b', 1],
    ['u = 2 * a * a - 2 * b * b + 2 * a * b > 0', 1],
    ['u = (2 * a * a - 2 * b * b + 2 * a * b - a * a) % 1000', 998],
    ['u = 3 * (2 * a * a - 2 * b * b) / 1000', -24000000],
    ['u = 9223372036854775807 - s + 1 > 0', 1],
    ['u = abs(s - 2 * a * a) > -2 * b * b', 1],
    ['h = choose(0, 9, . - 2 * a * a < 2 * b * b); u = highest(h)', 9],
    ['h = choose(0, 9, 3 * . + 2 * a * a > -2 * b * b); u = highest(h)', 9],
    ['h = choose(0, 9, . == 4 || . - 2 * a * a > 2 * b * b); u = highest(h)', 4],
    ['h = choose(0, 99); infer always(h + 2 * a * a > h * 2 - 2 * b * b) { u = 1 } else { u = 0 }', 1],
    ['h = choose(0, 9); g = choose(0, 9); u = highest(2 * (a + h) * a - 2 * (b + g) * b + 2 * (a + h) * b) % 1000', 16],
    ['u = 4000000 * (abs(1000000000 * (s * s * 9)) - abs(1000000000 * (b - a) * (b - a) * 9))', 0],
    ['u = 1000000000 * (10000000000000000 * s - 10000000000000000 * (b - a))', 0],
    ['h = choose(s, 9, 4294967296 * abs(4294967296 * min(. - s, 0)) <= 5); u = lowest(h)', 1],
    ['h = choose(0, -s, . < a * a * a); u = 0', undefined],
  ])('%s', async (body, wanted) => {
    const end = await last(start + body, [{ s: 1 }], { targets: ['wasm', 'js'] });
    expect([end.status, end.outputs[0]]).toEqual(wanted === undefined ? ['impossible', 0] : ['done', wanted]);
  });

  test('a sum that overflows as it is written gives the result of unbounded integers, or fails', async () => {
    const source = `${start} u = a * a + a * b + b * b > 0`;
    expect((await last(source, [{ s: 1 }], { excuses: ['unbounded'] })).status).toBe('arithmetic');
    expect((await collect(run(source, [{ s: 1 }]))).at(-1).outputs).toEqual({ u: 1 });
  });
});

describe('nothing is evaluated that the source would not reach', () => {
  test.each([
    ['h = choose(0, 5); if k > 0 { h = choose(h, h, . >= k); d = 6 - k; y = 60 / d }', 6, 'impossible'],
    [
      'h = choose(0, 5); h = choose(. == h && h == k); if h > k { h = 1 } else { h = 2 }; y = k - 1',
      -(2 ** 31),
      'impossible',
    ],
    ['h = choose(. == k || (. == 3 && 10 / (k - 3) > 0))', 3, 'done'],
    ['h = choose(. * k > 0 && 10 / k > 0 && 0 <= . <= 5 || . == 7)', 0, 'done'],
  ])('%s', async (body, k, status) => {
    expect((await last(`output y; watch h; y = 0; input k; ${body}`, [{ k }])).status).toBe(status);
  });
});

describe('temporaries die inside a hidden branch', () => {
  const gusts = (extra) => `watch x
    def gust(x) { g = choose(0, 19); ${extra}; x = (x + g * g) % 97 }
    mode = choose(0, 1); x = 0
    while true { if mode == 1 { for i in 0..5 { gust(x) } }; r = choose(x - 50, x + 50); observe r }`;

  test.each([
    ['that is opened up', gusts('skip')],
    ['that holds a claim', gusts('assert g < 20')],
    ['that holds a loop', gusts('while g > 17 { g = g - 1 }')],
    ['inside another', gusts('skip').replace(/if mode == 1 \{.*?\} \};/, (branch) => `if x < 99 { ${branch} };`)],
  ])('%s', async (_, source) => {
    const steps = await collect(run(source, [{ r: 48 }, { r: 48 }], { memoryBytes: 1024 * 1024 }));
    expect(steps.at(-1)).toMatchObject({ step: 2, status: 'waiting', belief: { x: [[0, 96]] } });
  });

  test.each([
    `a = choose(0, 199); b = choose(0, 199); c = choose(0, 1)
     if c == 1 { y = choose(0, 199); z = choose(0, 199); assert y * z != 211 } else { y = a; z = b }`,
    `y = choose(0, 199); z = choose(0, 199); c = choose(0, 1)
     if c == 1 { p = choose(0, 199); q = choose(0, 199); assert p * q != 211; y = p; z = q }`,
    `var t[5]; y = 0; z = choose(1, 2)
     while z > 0 {
       for i in 0..5 { t[i] = choose(0, 60); assert possibly(t[i] > y); y = (y + t[i] * t[i]) % 5 }
       unused = t[0] + t[1] + t[2] + t[3] + t[4]; z = z - 1
     }`,
  ])('as do values that only another arm, or dead code, reads: %#', async (body) => {
    expect((await collect(run(`watch y, z; ${body}`, []))).at(-1).status).toBe('done');
  });

  test('and none is kept at a rest', () => {
    const { liveness, pauses, cells } = planProgram(programOf(gusts('assert g < 20')));
    const held = cells.members(liveness.before(pauses[0])).filter(({ hidden }) => hidden);
    expect(held.map(({ name }) => name).sort()).toEqual(['mode', 'x']);
  });
});

describe('an explanation comes from the variables as they are', () => {
  const stale = (outputs, extra) => `${outputs}; watch x; mode = choose(0, 1); x = 0; t = 50
    while true {
      r = choose(t, t + 1); observe r
      if mode == 1 { for i in 0..5 { t = choose(0, 1); ${extra}; x = (x + t * t) % 3 } }
      t = 50
    }`;

  test.each([
    ['after a branch is opened up', stale('output t', 'skip')],
    ['after a claim in a branch', stale('output t', 'assert t < 2')],
    ['when the variable is folded away', stale('output r', 'skip')],
    ['when a hidden one is', 'output r; t = choose(50, 50); while true { r = choose(t, t + 1); observe r }'],
  ])('%s', async (_, source) => {
    const steps = await collect(run(source, [{ r: 50 }, { r: 7 }]));
    expect(steps.at(-1)).toMatchObject({ step: 2, status: 'impossible', allowed: [[50, 51]] });
  });

  test('or from the controller, if it has no need of one', async () => {
    const source = 'output r; t = choose(50, 60); while true { r = choose(0, 1 + (t >= 50)); observe r }';
    const steps = await collect(run(source, [{ r: 7 }]));
    expect(steps.at(-1).message).toContain('would allow r = 2 in place of 7');
  });

  test.each([
    [
      'a counter that has stopped at its cap',
      'b = choose(1, 2); n = 0; while true { n = n + 5 * b; input k; assert n < 3 || k == 0 }',
    ],
    [
      'a copy of one',
      'watch w; n = choose(0, 1); while true { input k; n = n + 5; w = n; assert n < 2 || k == 0; w = 0 }',
    ],
    [
      'a variable that was not kept',
      'watch w; x = choose(5, 9); assert x > 0; while true { input k; w = x; assert k == 0; w = 0 }',
    ],
    ['one that is multiplied by 0', 'x = choose(5, 9); assert x > 0; while true { input k; assert k + 0 * x == 0 }'],
  ])('%s is not quoted', async (_, source) => {
    const steps = await collect(run(source, [{ k: 0 }, { k: 1 }]));
    expect([steps.at(-1).status, steps.at(-1).environment]).toEqual(['assertion', { k: 1 }]);
  });
});

test('the interpreter forgets the temporaries of a large belief, and keeps all that is read later', () => {
  const interpreter = createInterpreter(
    programOf(`watch x, first; def gust(x) { g = choose(0, 19); x = (x + g * g) % 97 }
      x = 0; kept = choose(0, 1); for i in 0..5 { gust(x) }; first = kept`),
  );
  expect(interpreter.start()).toBeUndefined();
  expect([interpreter.belief('x'), interpreter.belief('first')]).toEqual([[[0, 96]], [[0, 1]]]);
});
