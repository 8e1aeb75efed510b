import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { instrument } from '../../compiler/simulate/instrument.js';
import { hasScreens, inputNamesOf, simulateRun } from '../../compiler/simulate/simulation.js';
import { compiled } from '../frontend/helpers.js';
import { build } from '../support/differential.js';

const STEPS = Number(process.env.FUZZ_COUNT ?? 1_000_000);
const RUN_STEPS = 300;

const read = (file) => readFileSync(`examples/${file}`, 'utf8');

test(`in ${STEPS} steps of the examples, enclosed and at their extremes, the truth is never lost`, {
  timeout: 0,
}, async () => {
  const examples = [];
  for (const file of readdirSync('examples').filter((each) => each.endsWith('.blimp'))) {
    const plain = compiled(read(file), { readFile: read });
    const program = instrument({ ...plain, enclosed: plain.variables });
    const { engineOn } = await build(program, { representation: 'enclosure' });
    examples.push({ file, program, engine: engineOn('wasm'), runs: 0, steps: 0, time: 0, ends: new Set() });
  }
  // Each gets an equal share of the time.
  while (examples.reduce((sum, { steps }) => sum + steps, 0) < STEPS) {
    const example = examples.reduce((least, each) => (each.time < least.time ? each : least));
    const { file, program, engine } = example;
    const inputs = Object.fromEntries(inputNamesOf(program).map((name) => [name, [0, 1]]));
    const outliers = hasScreens(program) ? 0.02 : 0;
    const options = { seed: ++example.runs, steps: RUN_STEPS, strategy: 'edges', redraw: true, inputs, outliers };
    const start = performance.now();
    for (const { status, message } of simulateRun(program, engine, options)) {
      if (status === 'unsound') expect.fail(`${file}, seed ${example.runs}: ${message}`);
      if (status === 'waiting') example.steps++;
      else example.ends.add(status);
    }
    example.time += performance.now() - start;
  }
  for (const { file, runs, steps, ends } of examples)
    process.stdout.write(
      `${file}: ${steps} steps in ${runs} runs${ends.size > 0 ? `; ended by ${[...ends].join(', ')}` : ''}\n`,
    );
});
