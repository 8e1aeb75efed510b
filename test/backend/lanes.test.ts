import { describe, expect, test } from 'vitest';
import { emitProgram } from '../../compiler/backend.js';
import { planProgram } from '../../compiler/plan/index.js';
import { checkAgainstInterpreter, programOf } from '../support/differential.js';

const rows = (name, ...values) => values.map((value) => ({ [name]: value }));

/** A program that is at one rest throughout, and runs whichever statement the input picks. */
const menu = (start, statements) =>
  `${start}; while true { input op; ${statements.map((statement, at) => `if op == ${at} { ${statement} }`).join(' else ')} }`;

const MOVES = [
  'x = choose(. == x || . == x + 131)',
  'x = choose(x - 1, x + 2, . % 3 != 1)',
  'x = x + 61',
  'x = 7 - x',
  'x = choose(x - 70, x - 4, . % 50 != 0 && 2 * . != 14)',
  'x = choose(-200, 200, abs(. - x) <= 1 && . / 7 != -3)',
  'x = max(x - 3, -90)',
  'if (x + 5) / 9 == y || 3 * x < -100 { y = y + 1 } else { x = x / 2 }',
  'y = lowest(abs(x - 20)) + highest(y - 2 * x)',
  'x = choose(x, 150, . * . % 11 < 4)',
];

describe.each([
  ['runs', ['bitset-lanes']],
  ['a bitset', ['run-lanes']],
  ['runs, hashed', ['bitset-lanes', 'direct-index']],
  ['a key', ['run-lanes', 'bitset-lanes']],
])('a wide variable held as %s', (_, disabledPasses) => {
  const options = { disabledPasses, targets: ['wasm', 'js'] };

  test('moves, mirrors, widens and is cut, across words and across zero', async () => {
    const order = [0, 1, 2, 7, 3, 0, 5, 7, 6, 8, 4, 1, 9, 3, 7, 8];
    const views = await checkAgainstInterpreter(
      menu('watch x, y; x = choose(-66, -60); y = 0', MOVES),
      rows('op', ...order),
      options,
    );
    expect(views.every(({ status }) => status === 'waiting')).toBe(true);
  });

  test('reaches both ends of 32 bits, and faults past them', async () => {
    const moves = ['x = -1 - x', 'x = choose(x, x + 2)', 'x = x - 1', 'x = choose(. == x || . == -1 - x)', 'x = -x'];
    const views = await checkAgainstInterpreter(
      menu('watch x; x = choose(2147483570, 2147483645)', moves),
      rows('op', 1, 1, 0, 2, 4, 3, 1),
      options,
    );
    expect(views.map(({ status }) => status).join()).toBe(
      'waiting,waiting,arithmetic,waiting,arithmetic,arithmetic,waiting,arithmetic',
    );
    expect(views.at(-1).belief.x).toEqual([
      [-2147483648, -2147483571],
      [2147483570, 2147483647],
    ]);
  });
});

test('a table is read a word at a time, and faults only where a value leaves it', async () => {
  const row = (step) => `[${Array.from({ length: 150 }, (_, at) => ((at * step) % 11) - 3)}]`;
  const source = `const t = [${row(3)}, ${row(7)}]; watch x, y; x = choose(0, 140); y = choose(0, 1);
    while true { input k; r = t[y][x + k] > t[1 - y][x]; observe r }`;
  const views = await checkAgainstInterpreter(
    source,
    [
      { k: 9, r: 1 },
      { k: 20, r: 0 },
      { k: 1, r: 0 },
    ],
    { targets: ['wasm', 'js'] },
  );
  expect(views.map(({ status }) => status)).toEqual(['waiting', 'waiting', 'arithmetic', 'waiting']);
});

test('a belief of many runs is reported whole, in whatever order its rows lie', async () => {
  const source =
    'watch x, y; b = choose(0, 2); x = choose(0, 1500, . % 4 == 1 || . > 900 && . % 4 == b); y = 3000 - 2 * x';
  const [start] = await checkAgainstInterpreter(source);
  expect([start.belief.x.length, start.belief.y.length]).toEqual([376, 675]);
});

test.each([
  ['a value of its own', (at) => `x == ${3 * at - 40}`],
  ['a threshold', (at) => `x < ${3 * at - 40}`],
  ['any condition', (at) => `(x + b) % 71 == ${at}`],
])('a long chain in which each arm has %s', async (_, condition) => {
  const arms = Array.from(
    { length: 70 },
    (_, at) => `if ${condition(at)} { x = choose(. == x + 1 || . == ${(at * 37) % 200}) }`,
  );
  const source = `watch x; x = choose(-50, 190); b = choose(0, 1); while true { ${arms.join(' else ')} else { x = x - 2 }; r = x % 2; observe r }`;
  const views = await checkAgainstInterpreter(source, rows('r', 0, 1, 0));
  expect(views.at(-2).status).toBe('waiting');
});

test('a factor that is always one run needs no rows to spare, and still rolls back', async () => {
  const source = `watch x; x = choose(-500, 500);
    while true { input k; if k > 9 { x = k - x } else { x = choose(x - 3, x + k) }; r = choose(x - 40, x + 40); observe r; assert x != 77 }`;
  expect(planProgram(programOf(source)).factors.map(({ store }) => store.demand.banks)).toEqual([1]);
  const trace = [
    [1, 0],
    [-4, 0],
    [10, 999],
    [100, 100],
    [10, -20],
    [0, -60],
  ].map(([k, r]) => ({ k, r }));
  const views = await checkAgainstInterpreter(source, trace, { targets: ['wasm', 'js'] });
  expect(views.map(({ status }) => status).join()).toBe(
    'waiting,waiting,impossible,impossible,assertion,waiting,waiting',
  );
});

test.each([
  ['one run', 'x = choose(-9, 9)'],
  ['many runs', 'x = choose(. == -400 || -9 <= . <= 9 || . == 400)'],
  ['a bitset', 'x = choose(-90, 90, . % 7 == 3)'],
])('a bound on a lane of %s is settled at one end, and picks a command', async (_, start) => {
  const source = `output below, above, scaled, both, kept; watch x; ${start}; kept = 0
    while true { input k
      infer possibly(x < k) { below = 5 } else { below = k }
      infer possibly(x >= k && x > 3 && k != 9) { above = -1 } else { above = 1 }
      infer always(3 * x <= k) { scaled = 1 } else { scaled = 0 }
      infer possibly(k <= x && x <= k + 1) { both = 1 } else { both = 0 }
      infer possibly(0 - x > k) { kept = k }
      x = x + 1 }`;
  const views = await checkAgainstInterpreter(
    source,
    rows('k', -9, -7, 11, 13, 39, 41, 9, 95, -400, 2147483647, -2147483648),
  );
  expect(new Set(views.map(({ outputs }) => JSON.stringify(outputs))).size).toBeGreaterThan(4);
});

test('an only run that is dropped in code which two branches share makes the step impossible', async () => {
  const floor = Array.from({ length: 130 }, (_, at) => `k / ${at + 3}`).join(' + ');
  const source = `watch x; x = choose(10, 500); while true { input k; if k > 0 { x = x + 2 } else { x = k - x }; x = choose(max(x, ${floor}), x) }`;
  expect(emitProgram(programOf(source)).assemblyScript).toMatch(/function \w+\$after[^}]*return fail\(IMPOSSIBLE/);
  const views = await checkAgainstInterpreter(source, rows('k', 1, 0, 2));
  expect(views.map(({ status }) => status).join()).toBe('waiting,waiting,impossible,waiting');
});

test.each([
  ['a reading that may be missed', 'x = choose(x - 3, x + k)', 'observe?'],
  ['a cap', 'x = min(x + k, 60)', 'observe'],
  ['a floor inside a cap', 'x = min(max(x + k, 0 - k) + 5, 2 * k + 30, x + 20)', 'observe'],
  ['a floor that lets a value overflow', 'x = max(x + k, -7)', 'observe?'],
])('a lane stays one run through %s', async (_, move, verb) => {
  const source = `watch x; x = choose(-90, 90); while true { input k; ${move}; r = choose(x - 70, x + 70); ${verb} r }`;
  expect(planProgram(programOf(source)).factors.map(({ store }) => store.demand.maxUnits === 1)).toEqual([true]);
  const missed = verb === 'observe?' ? null : 10;
  const trace = [
    [3, 0],
    [25, missed],
    [2, 900],
    [-2, 80],
    [9, missed],
    [move.includes('-7') ? 2147483647 : 1, missed],
  ];
  const views = await checkAgainstInterpreter(
    source,
    trace.map(([k, r]) => ({ k, r })),
  );
  expect(
    views
      .map(({ status }) => status)
      .slice(0, 6)
      .join(),
  ).toBe('waiting,waiting,waiting,impossible,waiting,waiting');
  expect(views.at(-1).status).toBe(move.includes('-7') ? 'arithmetic' : 'waiting');
});
