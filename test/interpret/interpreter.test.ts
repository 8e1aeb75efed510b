import { describe, expect, test } from 'vitest';
import { createInterpreter } from '../../compiler/interpret/interpreter.js';
import { constant, query, read } from '../../compiler/ir/expression.js';
import { NOWHERE } from '../../compiler/syntax/span.js';
import { compiled } from '../frontend/helpers.js';

/** The values of `x` after the steps, or how and where the last one failed. */
function outcome(source: string, steps = [], options = {}) {
  const interpreter = createInterpreter(compiled(source, { watch: ['x'] }), options);
  const failure = steps.reduce((_, readings) => interpreter.step(readings), interpreter.start());
  if (failure) return `${failure.status} at ${failure.line}`;
  return interpreter
    .belief('x')
    .map(([low, high]) => (low === high ? low : `${low}..${high}`))
    .join(' ');
}

describe('one statement after another', () => {
  test.each([
    ['a = -7; x = a / 2 * 10 + a % 2', '-31'],
    ['a = 2147483647; x = (a * a + 1) % 1000', '610'],
    ['a = 2147483647; x = a * a + 1 > a * a', '1'],
    ['a = 0; x = a != 0 && 1 / a', '0'],
    ['a = 0; x = -a * 5 == a', '1'],
    ['x = 5; x = choose(abs(2 * . - x) <= 3 || . == 70)', '1..4 70'],
    ['x = choose(0, 9); y = choose(x, 4)', '0..4'],
    ['a = choose(0, 9); b = a; x = a - b', '0'],
    ['x = choose(0, 9); if x < 3 { x = x + 20 } else if x < 5 { x = choose(1, 0) }', '5..9 20..22'],
    ['x = choose(0, 9); if x < 5 { skip } else infer always(x >= 5) { x = 20 }', '0..4 20'],
    ['x = choose(0, 9); if x > 5 { x = lowest(x) + highest(x) }', '0..5 15'],
    ['a = choose(1, 4); x = 0; while a > 0 { a > -1 } { x = x + a; a = a - 1 }', '1 3 6 10'],
    ['x = 0; if x { assert false }', '0'],
    ['x = choose(0, 4); assert exists y. always(abs(x - y) <= 2)', '0..4'],
    ['x = choose(0, 5)\nassert exists y. always(abs(x - y) <= 2)', 'assertion at 2'],
    ['x = 2147483647; assert exists y. always(y > x)', 'assertion at 1'],
    ['x = 6; assert exists y, z. always(3 * y == x && z < -x)', '6'],
    ['x = 7; assert exists y. always(3 * y == x)', 'assertion at 1'],
    ['x = 0; while true\n{ x < 3 } { x = x + 1 }', 'assertion at 2'],
    ['x = choose(0, 1)\nx = 1 / x', 'arithmetic at 2'],
    ['x = 2147483647\nx = x + 1', 'arithmetic at 2'],
    ['x = 2147483647\nx = choose(x, x + 1)', 'arithmetic at 2'],
    ['x = 2147483647\nx = x * x * x > 0', 'arithmetic at 2'],
    ['const t = [[1, 2], [3, 4]]; x = 2; x = t[0][x]', 'arithmetic at 1'],
    ['x = 0\nx = choose(1, x)\nassert false', 'impossible at 2'],
  ])('%s', (source, expected) => expect(outcome(source)).toBe(expected));
});

describe('steps', () => {
  const sensor = 'x = choose(0, 99)\nwhile true { r = choose(x - 2, x + 2)\nobserve? r }';
  test.each([
    [sensor, [[10], [13]], '11..12'],
    [sensor, [[10], [null]], '8..12'],
    [sensor, [[10], [20]], 'impossible at 3'],
    [sensor, [[10], [20], [13]], '11..12'],
    ['input a, b; x = choose(a, b)', [[3, 5]], '3..5'],
    [
      'x = 0; a = 0; while x < 2 { infer always(x == 0) { input a } else { input a; a = -a }; x = x + 1 }; x = a',
      [[5], [6]],
      '-6',
    ],
    ['x = choose(0, 3); observe x; y = choose(0, 1); if x + y < 9 { observe y }', [[2], [1]], '2'],
    ['x = choose(0, 1)\nif x { x = choose(1, 0) } else { input y }', [], 'hidden-observe at 2'],
    ['x = choose(1, 2)\nwhile x > 0 { input y; x = x - 1 }', [[0]], 'hidden-observe at 2'],
  ])('%s on %j', (source, steps, expected) => expect(outcome(source, steps)).toBe(expected));

  test('a checkpoint, or a placed belief, is a rest to step from', () => {
    const interpreter = createInterpreter(compiled(`watch x; ${sensor}`));
    interpreter.start();
    const back = interpreter.checkpoint();
    interpreter.step([10]);
    back();
    expect(interpreter.belief('x')).toEqual([[0, 99]]);
    interpreter.place(0, [
      [500, 0],
      [500, 0],
      [600, 0],
    ]);
    interpreter.step([501]);
    expect(interpreter.environments()).toEqual([[500, 501]]);
  });

  test('notes outlast a failed step', () => {
    const program = compiled('x = choose(3, 8); assert false');
    const notes = [constant(7), query('highest', read(program.variables[0]))].map((value, site) => ({
      kind: 'note',
      site,
      value,
      span: NOWHERE,
    }));
    const interpreter = createInterpreter({ ...program, body: program.body.toSpliced(1, 0, ...notes) });
    expect(interpreter.start().status).toBe('assertion');
    expect(interpreter.notes()).toEqual([
      { site: 0, value: 7n },
      { site: 1, value: 8n },
    ]);
  });
});

describe('limits', () => {
  test.each([
    ['while true { x = 1 }', { maxWork: 1e5 }, '--max-work'],
    ['x = choose(0, 9); while x >= 0 { x = (x + 1) % 20 }', { maxWork: 1e5 }, '--max-work'],
    ['x = choose(0, 2000000000, . * . == 4)', {}, '--max-work'],
    ['x = choose(1, 40000); y = choose(1, 40000); assume x != y', { memoryBytes: 1 << 20 }, '--memory'],
  ])('%s', (body, options, flag) => {
    const interpreter = createInterpreter(compiled(`output go; input go; if go == 1 { ${body} }`), options);
    interpreter.start();
    expect(interpreter.step([1])).toMatchObject({ status: 'limit', message: expect.stringContaining(flag) });
    expect(interpreter.step([2])).toBeUndefined();
    expect([interpreter.status, interpreter.outputs()]).toEqual(['done', [2]]);
  });
});
