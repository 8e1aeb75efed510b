import { expect, test } from 'vitest';
import { run } from '../../compiler/index.js';
import { collect } from '../simulate/collect.js';
import { lowered, report } from './helpers.js';

const among = (files: Record<string, string>, more = {}) => ({
  file: 'f.blimp',
  readFile: (path) => files[path],
  ...more,
});

test('paths are relative to the importing file, and a file that is imported twice is read once', () => {
  const files = {
    'lib/a.blimp': 'import "../units.blimp"\nconst A = 2 m',
    'lib/b.blimp': 'import "./a.blimp"; import "deep/../../units.blimp"\ndef b(x) { x = A + ON }',
    'units.blimp': 'unit m = 10; enum Lamp { OFF, ON }',
  };
  const asked = [];
  const readFile = (path) => asked.push(path) && files[path];
  expect(lowered('import "../lib/b.blimp" import "..\\lib\\a.blimp" b(y)', { file: './app/f.blimp', readFile })).toBe(
    'y = 21',
  );
  expect(asked).toEqual(['lib/b.blimp', 'lib/a.blimp', 'units.blimp']);
});

test('an error in an imported def points into its file, and at the call', () => {
  expect(report('import "p.blimp"\nx = 0\nf(x)', among({ 'p.blimp': '\ndef f(a) { a = b }' }))).toBe(`\
p.blimp:2:16: error: b is not defined
   2 | def f(a) { a = b }
     |                ^
  hint: a variable needs an assignment, or an \`input\`, somewhere in the program
f.blimp:3:1: note: in this call of f
   3 | f(x)
     | ^^^^`);
});

test('errors at the same offset of different files are all shown, with how each file was reached', () => {
  const files = { 'p.blimp': 'const A = $\nimport "q.blimp"', 'q.blimp': 'const B = $' };
  const headings = report('const C = $\nimport "p.blimp"', among(files)).match(/^\S+ (error|note)/gm);
  expect(headings).toEqual([
    'f.blimp:1:11: error',
    'p.blimp:1:11: error',
    'f.blimp:2:1: note',
    'q.blimp:1:11: error',
    'p.blimp:2:1: note',
    'f.blimp:2:1: note',
  ]);
});

test.each([
  ['import "no.blimp"; x = f(1)', {}, 'f.blimp:1:1: error: cannot import `no.blimp`: there is no file no.blimp'],
  ['import "no"', {}, 'write `import "no.blimp"`'],
  ['import no', {}, 'write `import "sensors.blimp"`'],
  ['import "f.blimp"', {}, 'cycle: f.blimp imports f.blimp'],
  ['import "p"', { p: 'import "q"', q: 'import "p"' }, 'q:1:1: error: the imports form a cycle: p imports q imports p'],
  ['import "p"; const N = 2', { p: 'const N = 1' }, 'p:1:7: note: N is also declared here'],
  ['import "p"; import "q"', { p: 'def f() = 1', q: 'def f() = 2' }, 'share their names'],
  ['import "p"; N = 2', { p: 'const N = 1' }, 'which is a constant'],
  ['import "p"', { p: 'x = 1' }, 'may hold only'],
  ['import "p"', { p: 'var a[2]' }, 'may hold only'],
  ['import "p"', { p: 'const reverse = 1' }, 'cannot redefine `reverse`'],
  ['if 1 { import "p" }', { p: '' }, 'must be at the top level'],
])('%s with %j', (source, files, text) => {
  const shown = report(source, among(files));
  expect(shown).toContain(text);
  expect(shown.match(/ error: /g)).toHaveLength(1);
});

test('without a way to read files, or when that throws, the message says so', () => {
  expect(report('import "p"')).toContain('`readFile`');
  const readFile = () => {
    throw new Error('permission denied');
  };
  expect(report('import "p"', { readFile })).toContain('cannot import `p`: permission denied');
});

test('the limits count every file', () => {
  const files = { p: `const A = 1 ${' '.repeat(60)}`, q: `const B = 1 ${' '.repeat(60)}` };
  const limited = among(files, { limits: { source: 150 } });
  expect(report('import "p"', limited)).toBe('');
  expect(report('import "p" import "q"', limited)).toContain(
    'f.blimp:1:12: error: the program is over the source size limit',
  );
  expect(report('import "p"', { readFile: () => 'import "a/p"' })).toContain('nesting limit');
});

test("--define reaches an imported constant, and the program's own `sign` does not reach an imported def", () => {
  const options = among({ p: 'const N = 1; def f() = sign(-N) * N' }, { defines: { N: 5 } });
  expect(lowered('import "p"; def sign(a) = 7; x = f(); y = sign(0)', options)).toBe('x = -5; y = 7');
});

test('a step that fails inside an imported def names the line of the call', async () => {
  const options = among(
    { p: '\n\n\n\n\ndef g(a) { assert a < 5 }\ndef f(a) { if a > 0 { g(a) } }' },
    { engine: 'interpreter' },
  );
  const steps = await collect(run('import "p"\ninput x\nf(x)', [{ x: 9 }], options));
  expect(steps.at(-1)).toMatchObject({ status: 'assertion', line: 3 });
});
