import { describe, expect, test } from 'vitest';
import { lowerToCore } from '../../compiler/core/lower.js';
import { PassManager } from '../../compiler/core/passes.js';
import { printCore } from '../../compiler/core/print.js';
import { optimize } from '../../compiler/optimize/index.js';
import { checkAgainstInterpreter, programOf } from '../support/differential.js';

const optimized = (source, without) =>
  printCore(optimize(lowerToCore(programOf(source), { asserts: true }), new PassManager([without])).body);
const rows = (name, ...values) => values.map((value) => ({ [name]: value }));

const chain = (arms, body) => Array.from({ length: arms }, (_, at) => `if x == ${at} { ${body(at)} }`).join(' else ');

// Each case names a line that only its pass can produce (`gives`) or remove (`removes`).
const CASES = [
  {
    pass: 'fold',
    source: 'watch y; n = 3; x = choose(0, 9); if x < 20 { y = x + n } else { y = 0 }',
    gives: 'y = choose(3, 12)',
  },
  {
    pass: 'drop-dead',
    source: 'watch x; x = choose(0, 9); idle = x; while true { input k; idle = idle + k }',
    trace: rows('k', 1, 2),
    removes: 'idle =',
  },
  {
    pass: 'push-readings',
    source:
      'watch x; x = choose(0, 99); b = choose(0, 1); if b { r = choose(0, 9, . * . != x) } else { r = x * x }; observe r',
    trace: rows('r', 4),
    removes: 'r = choose',
  },
  {
    pass: 'absorb-choices',
    source: 'watch h; h = 50; while true { d = choose(0, 9); h = h - d; e = choose(-3, 3); r = h + e; observe r }',
    trace: rows('r', 44, 40, 90, 33),
    removes: 'e = choose',
  },
  {
    pass: 'absorb-choices',
    source: 'watch h; h = choose(-40, 40); while true { e = choose(-3, 3); r = max(-2, (h + e) / 10); observe r }',
    trace: rows('r', 0, -1, -2),
  },
  {
    pass: 'substitute',
    source:
      'output far; watch x; x = choose(0, 99); input k; gap = x - 50; infer always(gap < k) { far = 0 } else { far = 1 }',
    trace: rows('k', 50),
    removes: 'gap =',
  },
  {
    pass: 'saturate-counters',
    source:
      'output late; n = 0; late = 0; while true { b = choose(0, 1); n = n + b; input k; infer possibly(n >= 3) { late = 1 } }',
    trace: rows('k', 0, 0, 0, 0, 0),
    gives: 'n = min(n, 3)',
  },
  {
    pass: 'saturate-counters',
    source:
      'output out; n = 9; out = 0; x = choose(0, 1); while true { if x { n = n - 2 }; input k; infer possibly(n == 5 || n < 2) { out = 1 } else { out = 0 } }',
    trace: rows('k', 0, 0, 0, 0, 0, 0),
    gives: 'n = max(n - 2, 1)',
  },
  {
    pass: 'share-cells',
    source:
      'watch h; h = 20; while true { next = choose(h - 9, h); if next < 0 { h = 0 } else { h = next }; r = h / 4; observe r }',
    trace: rows('r', 3, 1, 0),
    removes: 'next',
  },
  {
    pass: 'schedule',
    source: 'watch x; x = choose(0, 999); r = choose(x - 2, x + 2); observe r',
    trace: rows('r', 1),
    gives: 'x = choose(max(0, r_reading - 2), min(999, r_reading + 2))',
  },
  {
    pass: 'tabulate',
    source: `watch y; x = choose(-2, 12); ${chain(10, (at) => `y = ${(at * at) % 7}`)} else { y = x }`,
    gives: 'y = y_by_',
  },
  {
    pass: 'unnest',
    source: `watch n; n = 0; on = choose(0, 1); if on { for i in 0..6 { n = choose(n, n + 1, . != 3 - i) } } else { n = -1 }`,
    gives: 'if branch == 0',
  },
];

describe('each pass does its job and keeps the results', () => {
  test.each(CASES)('$pass: $source', async ({ pass, source, trace, gives, removes }) => {
    if (gives)
      expect([optimized(source).includes(gives), optimized(source, pass).includes(gives)]).toEqual([true, false]);
    else if (removes)
      expect([optimized(source).includes(removes), optimized(source, pass).includes(removes)]).toEqual([false, true]);
    else expect(optimized(source)).not.toBe(optimized(source, pass));
    await checkAgainstInterpreter(source, trace);
  });
});

describe('what the passes must leave alone', () => {
  test('a watched counter, and one that is compared with a variable, do not saturate', () => {
    const loop = 'n = 0; while true { n = choose(n, n + 1); input k; assert n < LIMIT }';
    expect(optimized(`watch n; ${loop.replace('LIMIT', '5')}`)).not.toContain('min(');
    expect(optimized(loop.replace('LIMIT', 'k'))).not.toContain('min(');
    expect(optimized(loop.replace('LIMIT', '5'))).toContain('min(');
  });

  test('a choice that nothing reads still drops the environments in which it has no value', async () => {
    const [start] = await checkAgainstInterpreter('watch x; x = choose(0, 9); unused = choose(x, 4, . != 4)');
    expect(start.belief.x).toEqual([[0, 3]]);
  });

  test('a substituted temporary must still fit in 32 bits', async () => {
    const views = await checkAgainstInterpreter(
      'watch y; x = choose(0, 9); while true { input k; t = x + k; y = t / 1000000000 }',
      rows('k', 2147483638, 2147483639),
    );
    expect(views.map(({ status }) => status)).toEqual(['waiting', 'waiting', 'arithmetic']);
  });

  test('a contradiction is not turned into a fault by code that would never have run', async () => {
    const source =
      'output k; watch y; x = choose(0, 9); y = choose(0, 9); while true { r = choose(x, x + 1); observe r; k = r * 1000; y = y + r }';
    const views = await checkAgainstInterpreter(source, rows('r', 2147483647, 3));
    expect(views.map(({ status }) => status)).toEqual(['waiting', 'impossible', 'waiting']);
  });
});
