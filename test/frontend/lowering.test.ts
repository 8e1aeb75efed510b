import { describe, expect, test } from 'vitest';
import { analyze } from '../../compiler/frontend.js';
import { constant, operation, read } from '../../compiler/ir/expression.js';
import { printExpr, printProgram } from '../../compiler/ir/print.js';
import { compiled, lowered } from './helpers.js';

describe('expressions', () => {
  test.each([
    ['a + b * c - 1', 'a + b * c - 1'],
    ['a - (b - c)', 'a - (b - c)'],
    ['(a * b) / (c % a)', 'a * b / (c % a)'],
    ['a => b => c', '!a || !b || c'],
    ['(a => b) => c', '!(!a || b) || c'],
    ['a || b && c', 'a || b && c'],
    ['(a || b) && c', '(a || b) && c'],
    ['0 <= a < b', '0 <= a && a < b'],
    ['9 > a >= b', '9 > a && a >= b'],
    ['(a < b) == c', '(a < b) == c'],
    ['(!a) == b', '(!a) == b'],
    ['- -a', '-(-a)'],
    ['min(a, b, 3) + abs(-2)', 'min(a, b, 3) + 2'],
    ['-7 / 2 + 0x10 + 0b11 + 1_000 + true', '1017'],
    ['a ≤ b ∧ ¬c ∨ a ≠ −1 ⇒ b ≥ 2 × c', '!(a <= b && !c || a != -1) || b >= 2 * c'],
    ['0 * (1 / a)', '0 * (1 / a)'],
    ['1 / 0', '1 / 0'],
    ['9223372036854775807 + 1 - 1', '9223372036854775807 + 1 - 1'],
  ])('%s', (source, expected) => {
    expect(lowered(`watch a, b, c; x = ${source}; a = 0 b = 0 c = 0`).split('; ')[0]).toBe(`x = ${expected}`);
  });

  test('the operators that only the compiler writes are printed as calls', () => {
    const a = read({ id: 0, name: 'a' });
    expect(printExpr(operation('select', [a, operation('floor/', [a, constant(2)]), constant(-1)]))).toBe(
      'select(a, floor_div(a, 2), -1)',
    );
  });
});

describe('statements', () => {
  test.each([
    ['x = choose(1, 5, . != 2)', 'x = choose(1 <= . && . <= 5 && . != 2)'],
    ['x = 0 /* a\nb */ y = 1;; // c\nskip', 'x = 0; y = 1'],
    ['x = 0; while x { x < 2 } { x = 0 }', 'x = 0; while x { always(x < 2) } { x = 0 }'],
    ['x = 0; while (x) { x = 0 }', 'x = 0; while x { x = 0 }'],
    [
      'x = 0; if x { x = 1 }; else infer ◇(x) ⇒ □(x) { x = 2 }',
      'x = 0; if x { x = 1 } else infer !possibly(x) || always(x) { x = 2 }',
    ],
    ['x = 0; assert ∃ y, z. ☐(y < x) && ⋄(z)', 'x = 0; assert exists y, z. always(y < x) && possibly(z)'],
    [
      'input = 1; for = input; min = min(for, 2); exists = min; assert exists',
      'input = 1; for = input; min = min(for, 2); exists = min; assert always(exists)',
    ],
  ])('%s', (source, expected) => expect(lowered(source)).toBe(expected));
});

describe('expansion', () => {
  test.each([
    ['const N = 2 * 3; x = N + 1', 'x = 7'],
    ['x = N; const N = 4', 'x = 4'],
    ['const t = [[1, 2], [3, -4],]; x = t[1][1]; y = t[x][0]', 'x = -4; y = t[x][0]'],
    ['var a[3]; for i in 1..3 { const j = i - 1; a[i] = a[j] + i }', 'a[1] = a[0] + 1; a[2] = a[1] + 2'],
    ['x = 0; for i in 3..3 { x = 1 }', 'x = 0'],
    ['var a[2]; for i in 0..2 { if i > 0 { a[i] = a[i - 1] } }', 'if 0 { }; if 1 { a[1] = a[0] }'],
    ['const N = 0; const M = N > 0 && 10 / N > 2; x = M', 'x = 0'],
    ['def near(a, b) = abs(a - b) <= 3; x = 0; y = choose(near(., x + 1))', 'x = 0; y = choose(abs(. - (x + 1)) <= 3)'],
    ['def sure(p) = always(p); x = 0; infer !sure(x > 0) { x = 1 }', 'x = 0; infer !always(x > 0) { x = 1 }'],
    ['def inc(v) { v = v + 1 } var a[1]; inc(a[0])', 'a[0] = a[0] + 1'],
    ['def set(v) { v = 1 } def outer(w) { set(t); w = t } outer(x)', 't = 1; x = t'],
    ['def inc(v) { v = v + 1 } def tick() { inc(x) } x = 0; tick()', 'x = 0; x = x + 1'],
    ['def f(a, b) { a = 0; a = b } x = 1; f(x, x + 1)', 'x = 1; b = x + 1; x = 0; x = b'],
    ['def f(n, r) { n = n - 1; r = n } f(3, x)', 'n = 3; n = n - 1; x = n'],
    ['def f(r) { x = 2; r = x } x = 1; f(y); f(y)', 'x#0 = 1; x#2 = 2; y = x#2; x#3 = 2; y = x#3'],
    ['var a[2]; def fill(v, n) { for i in 0..n { v[i] = i } } fill(a, 2)', 'a[0] = 0; a[1] = 1'],
    ['const t = [[1, 2]]; def at(row, i) = row[i]; x = 0; x = at(t[x], 1)', 'x = 0; x = t[x][1]'],
    ['def f(r) { var a[1]; r = a[0] } f(x)', 'a[0] = 0; x = a[0]'],
  ])('%s', (source, expected) => expect(lowered(source)).toBe(expected));

  test('a define overrides a constant, and all that follows from it', () => {
    expect(lowered('const N = 2; const M = N + 1; x = M', { defines: { N: 10 } })).toBe('x = 11');
  });
});

describe('segments', () => {
  test.each([
    ['x = 0; observe x; y = 1; input z; y = 2', 'rest 0 { x = 0; observe x; y = 1; input z; y = 2 }'],
    ['x = 0; assert x == 0; y = 1; observe? x', 'x = 0; assert always(x == 0); rest 0 { y = 1; observe? x }'],
    ['input a; x = 1; input b; x = 2; input a', 'rest 0 { input a; x = 1; input b }; rest 1 { x = 2; input a }'],
    ['input a, a', 'rest 0 { input a }; rest 1 { input a }'],
    ['input a; if a { x = 1 }; input b', 'rest 0 { input a; if a { x = 1 }; input b }'],
    ['input a; x = lowest(a); input b', 'rest 0 { input a }; x = lowest(a); rest 1 { input b }'],
    ['input a; if a { input b }; input c', 'rest 0 { input a }; if a { rest 1 { input b } }; rest 2 { input c }'],
    ['input a; if false { assert a }; input b', 'rest 0 { input a }; if 0 { assert always(a) }; rest 1 { input b }'],
    ['input a; const N = 2; var v[N]; for i in 0..N { input v[i] }', 'rest 0 { input a; input v[0]; input v[1] }'],
    ['def f() { input r } f(); f()', 'rest 0 { input r#0 }; rest 1 { input r#1 }'],
  ])('%s', (source, expected) => expect(lowered(source)).toBe(expected));

  test('the printer shows a whole program', () => {
    expect(printProgram(compiled('watch x; x = choose(0, 3); while true { r = x / 2; observe r }'))).toBe(
      'output r\nwatch x\nx = choose(0 <= . && . <= 3)\nwhile 1 {\n  rest 0 {\n    r = x / 2\n    observe r\n  }\n}\n',
    );
  });
});

describe('default outputs are the variables known at every rest and at the end', () => {
  test.each([
    ['k = h - h; j = lowest(h)', 'j'],
    ['k = 0; if h { k = 0 }', ''],
    ['k = 0; j = 0; infer always(h) { k = 1 } else if h { skip } else infer always(h) { j = 1 }', 'k'],
    ['k = 0; j = 0; while k < 3 { k = k + 1 }; while h < 3 { j = 1; h = 3 }', 'k'],
    ['a = 0; b = 0; c = 0; k = 0; while k < 3 { a = b; b = c; c = h; k = k + 1 }', 'k'],
    ['k = h; assert true; input j; k = 0', 'j'],
    ['r = h; observe r; s = h; observe? s', 'r'],
    ['while true { r = h; observe r; k = r }', 'r k'],
    ['k = 0; while true { input j }; k = h', 'k j'],
    ['input j; k = 0; if j { k = h; while true { skip } }', 'j k'],
    ['def f(v) { t = 1; v = t } f(k)', 'k'],
    ['def f(v) { v = 1 } for i in 0..2 { f(i) }', ''],
  ])('%s', (source, expected) => {
    expect(
      compiled(`h = choose(0, 1); assert true; ${source}`)
        .outputs.map(({ name }) => name)
        .join(' '),
    ).toBe(expected);
  });
});

describe('watching', () => {
  const source = 'var a[2]; watch a[1]; x = 0';
  test('an option adds to the declarations', () => {
    expect(compiled(source, { watch: ['x', 'a', 'a[0]'] }).watches.map(({ name }) => name)).toEqual([
      'a[1]',
      'x',
      'a[0]',
    ]);
  });

  test('only a declaration lets a variable be read before it is assigned', () => {
    expect(analyze('watch x; y = x; x = 1').program).toBeDefined();
    expect(analyze('y = x; x = 1', { watch: ['x'] }).program).toBeUndefined();
  });
});
