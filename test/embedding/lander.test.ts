import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { compile, importExample, node, root } from './support.js';

node(['scripts/build-hosts.js', 'script']);
const built = (name) => readFileSync(join(root, 'examples/hosts/build', name));
const { createController } = await importExample('mpl.js');
const { Flight } = await importExample('simulator/flight.js');
const { ROUGH_DAY } = await importExample('simulator/sensors.js');

test('the module is small and self-contained', () => {
  const module = new WebAssembly.Module(built('mpl.wasm'));
  const { memory } = new WebAssembly.Instance(module).exports;
  expect(built('mpl.wasm').length).toBeLessThanOrEqual(24 * 1024);
  expect(WebAssembly.Module.imports(module)).toEqual([]);
  expect(memory.buffer.byteLength).toBeLessThanOrEqual(256 * 1024);
  expect(() => memory.grow(1)).toThrow(RangeError);
});

test('compiling again, in another process, gives the same bytes', async () => {
  const source = readFileSync(join(root, 'examples/mpl.blimp'), 'utf8');
  const { files } = await compile(source, { name: 'mpl' });
  expect(Object.keys(files)).toEqual(['mpl.wasm', 'mpl.js', 'mpl.d.ts']);
  for (const [name, contents] of Object.entries(files))
    expect(built(name).equals(Buffer.from(contents)), name).toBe(true);
});

test('the simulator lands and reports its latency', () => {
  const report = node(['examples/hosts/build/simulator/main.js']);
  expect(report).toMatch(/Touchdown at 2\.4 m\/s, and the engine was cut on the ground/);
  expect(report).toMatch(/Step latency: .* 10 ms budget/);
});

test.each([undefined, { leg: 0, value: 0 }, { leg: 0, value: 1 }, { leg: 1, value: 0 }, { leg: 1, value: 1 }])(
  'under every fault, with %j stuck, the belief holds the truth and the engine runs until touchdown',
  (stuck) => {
    const lander = createController();
    for (let seed = 1; seed <= 20; seed++) {
      const { frames } = new Flight(lander, { ...ROUGH_DAY, stuck, radarSpikes: true }, seed).finish();
      const holdsTruth = ({ belief, height }) => belief.some(([low, high]) => low <= height && height <= high);
      expect(frames.filter((frame) => !holdsTruth(frame) || (frame.engine === 0 && frame.height > 0))).toEqual([]);
      expect(frames.at(-1)).toMatchObject({ engine: 0, belief: [[0, 0]] });
      expect(frames.some((frame) => frame.refused !== undefined)).toBe(true);
    }
  },
);

test.each([
  ['measure/node.js', 'nodePlain'],
  ['embedded-js/quickjs.js', 'quickjs'],
])('plain JavaScript gives the same descent as WebAssembly: %s', async (file, host) => {
  const { trace, steps } = (await importExample('measure/descent.js')).referenceDescent();
  expect((await (await importExample(file))[host](trace, 0)).steps).toEqual(steps);
});
