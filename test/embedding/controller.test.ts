// biome-ignore-all lint/suspicious/noThenProperty: a variable may be called `then`
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import ts from 'typescript';
import { describe, expect, test } from 'vitest';
import { createController as load } from '../../compiler/runtime/index.js';
import { compile, importModule, lineOf, node, plantSource, scratchFolder, thrownBy } from './support.js';

const plant = await compile(plantSource);
const script = await compile(plantSource, { target: 'js', format: 'script' });
const folder = scratchFolder();

const SENSED = { gauge: [44, 58], toString: 100 };
const outputs = (then, memory, proto, pump) => ({ then, constructor: 2, memory, ['__proto__']: proto, pump });
const view = (controller) => ({
  status: controller.status,
  pending: [...controller.pending],
  outputs: JSON.stringify(controller.outputs),
  belief: JSON.stringify([controller.belief('level'), controller.belief('int')]),
  snapshot: Buffer.from(controller.snapshot()).toString('hex'),
});

describe.each([
  ['the generated module', (await importModule(plant.js)).createController],
  ['the runtime entry', () => load(plant.wasm)],
  [
    'a classic script with no WebAssembly',
    runInNewContext(`WebAssembly = undefined; ${script.js}; blimp_plant.createController`),
  ],
])('%s', (_, create) => {
  test('steps from rest to rest, with arrays as arrays and any names', () => {
    const controller = create();
    expect(controller.status).toBe('waiting');
    expect([...controller.pending]).toEqual(['gauge[0]', 'gauge[1]', 'toString']);
    expect(JSON.stringify(controller.outputs)).toBe(JSON.stringify(outputs(1, 3, 4, [0, 0])));
    expect(controller.belief('int')).toEqual(Array.from({ length: 101 }, (_, half) => [2 * half, 2 * half]));

    expect(JSON.stringify(controller.step(SENSED))).toBe(JSON.stringify(outputs(1, 3, 4, [5, 0])));
    expect(controller.belief('level')).toEqual([[[46, 52]], [[55, 60]]]);
    expect(controller.belief('level[1]')).toEqual([[55, 60]]);
    expect(controller.belief('int')).toHaveLength(11);
    expect([...controller.pending]).toEqual(['then', 'class']);

    const last = controller.step({ then: 0, class: -(2 ** 31), other: 'is ignored' });
    expect(JSON.stringify(last)).toBe(JSON.stringify(outputs(0, 0, -(2 ** 31), [5, 0])));
    expect([controller.status, controller.pending.length]).toEqual(['done', 0]);
    expect(thrownBy(() => controller.step(SENSED))).toMatchObject({ name: 'StepError', status: 'done' });
  });

  test('takes null for a missed reading, and typed arrays', () => {
    const controller = create();
    controller.step({ gauge: Int32Array.of(44, 58), toString: null });
    expect(controller.belief('int')).toHaveLength(101);
    expect(controller.belief('level[0]')).toEqual([[46, 52]]);
  });

  test('reuses the object that step returns, and copies `outputs`', () => {
    const controller = create();
    const { step, outputs: before } = controller;
    expect(step(SENSED)).toBe(step({ then: 1, class: 5 }));
    expect([before.memory, controller.outputs.memory]).toEqual([3, 20]);
  });

  test('keeps instances apart, and resets', () => {
    const [first, second] = [create(), create()];
    const start = view(second);
    first.step(SENSED);
    expect(view(second)).toEqual(start);
    first.reset();
    expect({ ...view(first), snapshot: '' }).toEqual({ ...start, snapshot: '' });
  });

  test.each([
    [[], { gauge: [44, 99], toString: null }, 'impossible', 'observe gauge'],
    [[SENSED], { then: 1, class: 0 }, 'arithmetic', '100 / class'],
    [[SENSED], { then: 1, class: 7 }, 'assertion', 'assert class'],
  ])('rolls back a failed step and gives its line (%#)', (before, readings, status, text) => {
    const controller = create();
    for (const earlier of before) controller.step(earlier);
    const rest = view(controller);
    const error = thrownBy(() => controller.step(readings));
    expect(error).toMatchObject({ name: 'StepError', status, line: lineOf(text) });
    expect(error.message).toContain(`line ${lineOf(text)}: `);
    expect(view(controller)).toEqual(rest);
  });

  test.each([
    [undefined, 'TypeError', 'gauge[0] is missing'],
    [{ gauge: [44], toString: 1 }, 'TypeError', 'gauge[1] is missing'],
    [{ gauge: 44, toString: 1 }, 'TypeError', 'gauge must be an array'],
    [{ gauge: [44, null], toString: 1 }, 'TypeError', 'gauge[1] must be a number, not null'],
    [{ gauge: [44, '58'], toString: 1 }, 'TypeError', 'gauge[1] must be a number, not a string'],
    [{ gauge: [44, 58n], toString: 1 }, 'TypeError', 'gauge[1] must be a number, not a bigint'],
    [{ gauge: [44, 58], toString: true }, 'TypeError', 'toString must be a number, not a boolean'],
    [{ gauge: [44.5, 58], toString: 1 }, 'RangeError', 'gauge[0] must be an integer, not 44.5'],
    [{ gauge: [44, 58], toString: Number.NaN }, 'RangeError', 'toString must be an integer, not NaN'],
    [{ gauge: [44, 58], toString: 2 ** 31 }, 'RangeError', 'toString must be from -2147483648 to 2147483647'],
    [{ gauge: [44, 2 ** 32 + 58], toString: 1 }, 'RangeError', 'gauge[1] must be from'],
  ])('names a bad reading (%#)', (readings, name, message) => {
    const controller = create();
    const rest = view(controller);
    expect(thrownBy(() => controller.step(readings))).toMatchObject({
      name,
      message: expect.stringContaining(message),
    });
    expect(view(controller)).toEqual(rest);
  });

  test('does not take an inherited property for a reading', () => {
    expect(thrownBy(() => create().step({ gauge: [44, 58] })).message).toMatch(/toString is missing; pass null/);
  });

  test('says what is watched', () => {
    expect(() => create().belief('constructor')).toThrow(
      'constructor is not watched; this controller watches level, int',
    );
  });

  test('restores a snapshot, into any instance and from any alignment', () => {
    const [first, second] = [create(), create()];
    first.step(SENSED);
    const [saved, rest] = [first.snapshot(), view(first)];
    first.step({ then: 0, class: 1 });
    first.restore(saved);
    second.restore(Buffer.concat([Buffer.of(0), saved]).subarray(1));
    expect([view(first), view(second)]).toEqual([rest, rest]);
    for (const controller of [first, second]) {
      controller.step({ then: 1, class: 2 });
      controller.step({ gauge: [50, 52], toString: 118 });
      expect(controller.belief('level')).toEqual([[[47, 52]], [[53, 55]]]);
      expect(controller.belief('int')).toEqual([
        [108, 108],
        [110, 110],
      ]);
    }
  });
});

test('a step allocates nothing', () => {
  writeFileSync(join(folder, 'plant.mjs'), plant.js);
  const probe = `
    import { createController } from './plant.mjs';
    const controller = createController(), sensed = { gauge: [50, 50], toString: null }, given = { then: 1, class: 1 };
    function growth() {
      gc();
      const before = process.memoryUsage().heapUsed;
      for (let i = 0; i < 25000; i++) { controller.step(sensed); controller.step(given); }
      return process.memoryUsage().heapUsed - before;
    }
    // The least of several rounds, because the engine's own compiler allocates too.
    console.log(Math.min(...Array.from({ length: 6 }, growth)));`;
  const flags = ['--expose-gc', '--min-semi-space-size=64', '--input-type=module'];
  // One object for each of the 50,000 steps would take over a megabyte.
  expect(Number(node([...flags, '-e', probe], { cwd: folder }))).toBeLessThan(400_000);
});

test('the declarations take right uses and reject wrong ones', () => {
  writeFileSync(join(folder, 'plant.d.mts'), plant.declarations);
  writeFileSync(join(folder, 'script.d.ts'), script.declarations);
  writeFileSync(join(folder, 'global.ts'), 'const memory: number = blimp_plant.createController().outputs.memory;');
  const wrong = [
    'plant.step({ guage: [1, 2], toString: 1 })',
    'plant.step({ then: 1 })',
    'plant.step({ then: 1, class: null })',
    'plant.step({ gauge: 1, toString: 1 })',
    'plant.outputs.memry',
    'plant.outputs.pump[2]',
    "plant.belief('gauge')",
    "plant.pending.includes('level')",
  ];
  const lines = [
    "import { createController, type Run } from './plant.mjs'; const plant = createController();",
    'const pump: number = plant.step({ gauge: [1, 2], toString: null }).pump[1] + plant.step({ then: 1, class: 2 }).then;',
    "const runs: [Run[], Run[][]] = [plant.belief('level[0]'), plant.belief('level')]; plant.restore(plant.snapshot());",
    ...wrong.map((line) => `// @ts-expect-error\n${line};`),
  ];
  writeFileSync(join(folder, 'use.mts'), lines.join('\n'));
  const files = ['use.mts', 'script.d.ts', 'global.ts'].map((name) => join(folder, name));
  const options = { strict: true, lib: ['lib.es2016.d.ts'], types: [], moduleDetection: ts.ModuleDetectionKind.Legacy };
  const diagnostics = ts.getPreEmitDiagnostics(ts.createProgram(files, options));
  expect(diagnostics.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n'))).toEqual([]);
});

test("refuses another artifact's snapshot, even if only a name differs", async () => {
  const renamed = load((await compile(plantSource.replaceAll('pump', 'valve'))).wasm);
  expect(() => renamed.restore(load(plant.wasm).snapshot())).toThrow('made by another artifact');
});

test('a failure before the first rest is thrown by createController', async () => {
  const { createController } = await importModule(
    (await compile('x = choose(0, 3);\nassert x < 3', { target: 'js' })).js,
  );
  expect(thrownBy(createController)).toMatchObject({ status: 'assertion', line: 2 });
});

test('the warm-up neither waits for an endless loop nor lowers the budget', async () => {
  const source = 'output i; i = 0; while true { input n; i = 0; while n == 0 || i < n { i = i + n / max(n, 1) } }';
  const { createController } = await importModule((await compile(source, { maxWork: 2 ** 50 })).js);
  expect(createController().step({ n: 1_000_000 })).toEqual({ i: 1_000_000 });
});

test('takes arrays too long to unroll, and single elements', async () => {
  const source = 'var a[700]; var b[9]; var c[9]; output c[4]; while true { input a, b[3]; c[4] = a[699] - b[3] }';
  const { createController } = await importModule((await compile(source)).js);
  const a = Array.from({ length: 700 }, (_, index) => index);
  expect(createController().step({ a, b: { 3: 99 } })).toEqual({ c: { 4: 600 } });
});

test('checks, takes and gives every element of long arrays', async () => {
  const source = `var a[300]; var r[300]; var c[300]; output c
    while true { input a; for i in 0..300 { r[i] = choose(0, 9) }; observe? r; for i in 0..300 { c[i] = a[i] + highest(r[i]) } }`;
  const controller = (await importModule((await compile(source)).js)).createController();
  const a = Array.from({ length: 300 }, (_, index) => 10 * index);
  const r = a.map((_, index) => (index % 3 === 0 ? null : index % 7));
  const c = a.map((value, index) => value + (r[index] ?? 9));
  expect(controller.step({ a, r })).toEqual({ c });
  expect(() => controller.step({ a: a.with(299, 0.5), r })).toThrow('reading a[299] must be an integer, not 0.5');
  expect(() => controller.step({ a, r: r.slice(1) })).toThrow('reading r[299] is missing');
  expect(controller.outputs).toEqual({ c });
});
