const rows = (name, ...values) => values.map((value) => ({ [name]: value }));
const chain = (arms, body) => Array.from({ length: arms }, (_, at) => `if x == ${at} { ${body(at)} }`).join(' else ');

/** For each pass, small programs that it changes, each with a trace if it needs one. */
export const PASS_CASES = {
  fold: [
    ['watch y; n = 3; x = choose(0, 9); if x < 20 { y = x + n } else { y = 0 }'],
    ['watch a; a = choose(0, 359); while true { a = (a + 30) % 360; input k }', rows('k', 0, 0)],
  ],
  'drop-dead': [
    ['watch x; x = choose(0, 9); idle = x; while true { input k; if idle > k { idle = idle + k } }', rows('k', 1, 2)],
    ['watch x; x = choose(0, 9); unused = choose(x, 4)'],
  ],
  'separate-uses': [
    ['watch a, b; t = choose(0, 5); a = t * t; t = choose(0, 5); b = t * t'],
    ['watch a; a = choose(0, 5); r = a / 2; observe r; a = choose(7, 9)', rows('r', 1)],
  ],
  'push-readings': [
    ['watch x; x = choose(0, 99); r = choose(x - 2, x + 2); observe? r', rows('r', 7)],
    [
      'watch x; x = choose(0, 99); b = choose(0, 1); if b { r = choose(0, 9) } else { r = x * x }; observe r',
      rows('r', 4),
    ],
  ],
  'enter-branches': [
    ['watch h; h = choose(0, 99); b = choose(0, 1); if b { d = choose(0, 9) } else { d = 0 }; h = h - d'],
    ['watch h; h = choose(0, 99); d = choose(. == -5 || 3 <= . <= 9); h = h + d'],
  ],
  'merge-choices': [
    [
      'watch h, i; h = 900; input on; if on { i = choose(20, 60) } else { i = 0 }; h = h - i; r = choose(i - 3, i + 3); observe r',
      [{ on: 1, r: 24 }],
    ],
    ['watch h; input on; if on { h = choose(0, 99) } else { h = choose(on, 5) }', rows('on', 0)],
  ],
  'skip-like-values': [
    ['watch h; h = choose(0, 9); i = choose(0, 99); h = h - i / 30'],
    ['watch h; h = choose(0, 9); input k; i = choose(k, k + 60); h = h * (i / 25)', rows('k', -40)],
  ],
  'join-queries': [
    ['output near; a = choose(0, 99); b = choose(150, 220); input k; near = possibly(abs(a - b) < k)', rows('k', 52)],
    ['output most; a = choose(-40, 40); b = choose(-30, 70); most = highest(a * b)'],
  ],
  'slide-choices': [
    [
      'watch h, v; h = choose(0, 90); v = choose(-6, 6); while true { h = h + v; v = choose(v - 3, v + 3); r = h / 9; observe r }',
      rows('r', 4, 5),
    ],
    [
      'watch h, v; h = choose(0, 90); v = choose(-6, 6); while true { input k; h = h + v; if k { v = choose(v - 3, v + 3) } }',
      rows('k', 1, 0),
    ],
  ],
  'to-differences': [
    ['watch a, b; a = choose(0, 99); b = choose(0, 99); r = choose(abs(. - a + b) <= 2); observe r', rows('r', 7)],
    [
      'watch a, b, c; a = choose(0, 30); b = choose(a, 40); c = choose(b, 50); input k; assume c - a != k',
      rows('k', 7),
    ],
  ],
  'absorb-choices': [
    [
      'watch h; h = 50; while true { d = choose(0, 9); h = h - d; e = choose(-3, 3); r = h + e; observe r }',
      rows('r', 44, 40, 90, 33),
    ],
    [
      'watch h; h = choose(-40, 40); while true { e = choose(-3, 3); r = max(-2, (h + e) / 10); observe r }',
      rows('r', 0, -1, -2),
    ],
  ],
  substitute: [
    [
      'output far; watch x; x = choose(0, 99); input k; gap = x - 50; infer always(gap < k) { far = 0 } else { far = 1 }',
      rows('k', 50),
    ],
    ['watch x, y; x = choose(0, 9); input k; t = x + k; y = t / 1000000000', rows('k', 2147483639)],
  ],
  schedule: [
    ['watch x; x = choose(0, 999); r = choose(x - 2, x + 2); observe r', rows('r', 1)],
    ['watch x, b; x = choose(0, 99); input k; b = choose(0, 1); r = x * x > k; observe r', [{ k: 50, r: 1 }]],
  ],
  tabulate: [
    [`watch y; x = choose(-2, 12); ${chain(8, (at) => `y = ${(at * at) % 7}`)} else { y = x }`],
    [`output y; input x; y = 0; ${chain(8, (at) => `y = ${100 - 9 * at}`)}`, rows('x', 3)],
  ],
  unnest: [
    ['watch n; n = 0; on = choose(0, 1); if on { for i in 0..5 { n = choose(n, n + 1) } } else { n = -1 }'],
    ['watch n; n = 0; on = choose(0, 1); if on { for i in 0..5 { t = choose(1, 2); n = (n + t * t) % 3 } }'],
  ],
  'saturate-counters': [
    [
      'output late; n = 0; late = 0; while true { n = choose(n, n + 1); input k; infer possibly(n >= 3) { late = 1 } }',
      rows('k', 0, 0, 0, 0, 0),
    ],
    [
      'n = 9; x = choose(0, 1); while true { if x { n = n - 2 }; input k; assert n != 5 || k == 0 }',
      rows('k', 1, 0, 1, 1, 1, 1),
    ],
  ],
  'share-cells': [
    [
      'watch h; h = 20; while true { next = choose(h - 9, h); if next < 0 { h = 0 } else { h = next }; r = h / 4; observe r }',
      rows('r', 3, 1, 0),
    ],
    ['watch h; h = 20; while true { d = choose(0, 9); h = max(0, h - d); input k }', rows('k', 0, 0, 0)],
  ],
  'split-queries': [
    ['a = choose(0, 99); b = choose(0, 99); input k; assert a < k && b < k', rows('k', 100)],
    ['output top; a = choose(0, 99); b = choose(0, 99); top = highest(a - 2 * b)'],
  ],
  'gather-updates': [
    ['watch a, b; a = choose(0, 9); b = choose(0, 9); input k; a = a + k; b = b - k; a = a / 2', rows('k', 3)],
    ['watch a; a = choose(0, 9); input k; if k > 0 { a = a + 1 } else { a = 2 * a }', rows('k', 3)],
  ],
  'fit-to-lane': [
    ['watch x; x = choose(0, 999); while true { r = choose(x - 2, x + 2); observe r }', rows('r', 1)],
    ['watch x; x = choose(-99, 99); input k; x = abs(x - k)', rows('k', 7)],
  ],
  'lane-first': [
    [
      'watch x, b; x = choose(0, 99); while true { b = choose(0, 2); x = choose(x - 9, x); x = x + b; input k }',
      rows('k', 0),
    ],
    ['watch x, b; b = choose(0, 2); x = choose(0, 99); x = x - b'],
  ],
  'test-lane-first': [
    ['watch x, b; x = choose(0, 999); input k; b = choose(0, 2); if x > k { b = 2 - b / 2 }', rows('k', 7)],
    ['watch x, b; x = choose(0, 999); input k; b = choose(0, 2); b = b + (x == k)', rows('k', 7)],
  ],
  'cut-kernels': [
    ['watch s; s = 0; for i in 0..4 { t = choose(0, 9); s = (s + t * t) % 4 }'],
    [
      'watch x; x = choose(0, 99); input k; for i in 0..3 { t = choose(0, 3); x = x + t * t }; x = x * x % 97',
      rows('k', 0),
    ],
  ],
};
