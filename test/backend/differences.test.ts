import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { compile, run, simulate, verify } from '../../compiler/index.js';
import { planProgram } from '../../compiler/plan/index.js';
import { createController } from '../../compiler/runtime/index.js';
import { checkAgainstInterpreter, programOf } from '../support/differential.js';

const read = (path) => readFileSync(new URL(`../../${path}.blimp`, import.meta.url), 'utf8');
const heldAs = (source) => planProgram(programOf(source)).factors.map(({ representation }) => representation.name);

async function collect(results) {
  const all = [];
  for await (const each of results) all.push(each);
  return all;
}

test.each([
  ['bench/programs/wide/platoon', ['differences']],
  ['bench/programs/wide/voter', ['differences']],
  ['bench/programs/wide/baro', ['differences']],
  ['examples/reservoir', ['differences']],
  ['bench/programs/wide/hopper', ['rows']],
  ['examples/mpl', ['rows']],
])('%s is held as %s', (path, names) => expect(heldAs(read(path))).toEqual(names));

test.each([
  ['every value of a quotient', 'watch p; amps = choose(0, 18); p = amps / 3', []],
  ['every value of a falling quotient', 'watch p; input u; amps = choose(0, 5); p = (10 - amps) / 4', [{ u: 0 }]],
  [
    'splits within splits, which each work on a copy',
    `watch q, z; q = 0; z = choose(5, 9)
     while true { q = choose(0, q + 1); r = choose((q - 9) * abs(q - 2) / 4, abs(q - 3) * abs(q - 1) + 2); observe r }`,
    [{ r: 0 }, { r: 1 }, { r: 2 }],
  ],
  [
    'a transfer',
    'watch a, b; a = choose(20, 29); b = choose(0, 9); while true { m = choose(1, 4); a -= m; b += m; r = choose(a - 2, a + 2); observe r }',
    [{ r: 25 }, { r: 21 }],
  ],
  [
    'zones that overlap, and zones with a gap between them',
    'watch a, b; a = choose(0, 20); b = choose(0, 20); input k; assume abs(a - b) >= k || a < 3; if a > b { b = choose(b, a) }',
    [{ k: 6 }],
  ],
])('zones hold %s', async (_, source, trace) => {
  const views = await checkAgainstInterpreter(source, trace, { representation: 'differences' });
  expect(views.at(-1).status).toMatch(/waiting|done/);
});

test('a bad reading among three altimeters, one of which may be broken, is explained', async () => {
  const results = await collect(run(read('bench/programs/wide/voter'), [{ reading: [100_000, 100_100, 900_000] }]));
  expect(results.at(-1)).toMatchObject({ status: 'impossible', reading: 'reading[2]', allowed: [[99_000, 101_100]] });
});

describe('two cars, to the micrometre', () => {
  const CARS = `output gap; watch lead, follower
lead = choose(20000000, 30000000); follower = choose(0, 10000000); gap = 0
while true {
    lead = choose(lead, lead + 1000); follower = choose(follower, follower + 1000)
    radar = choose(abs(. - (lead - follower)) <= 50)
    observe radar
    gap = lowest(lead - follower)
    assert lead - follower > 10000500
}`;

  test('a failed step changes nothing, and a snapshot brings the belief back', async () => {
    const { wasm, explanation } = await compile(CARS);
    expect(explanation).toContain('held as: differences');
    const controller = createController(wasm);
    expect(controller.step({ radar: 29_000_000 })).toEqual({ gap: 28_999_950 });
    const [saved, lead] = [controller.snapshot(), controller.belief('lead')];
    expect(() => controller.step({ radar: 15_000_000 })).toThrow('contradict');
    expect(controller.snapshot()).toEqual(saved);
    controller.step({ radar: 29_001_000 });
    expect(controller.belief('lead')).not.toEqual(lead);
    controller.restore(saved);
    expect(controller.belief('lead')).toEqual(lead);
  });

  test('an impossible reading is told the values that were possible', async () => {
    const results = await collect(run(CARS, [{ radar: 29_000_000 }, { radar: 5 }]));
    expect(results.at(-1)).toMatchObject({ status: 'impossible', allowed: [[28_998_900, 29_001_100]] });
  });

  test('a false claim is shown an environment that breaks it', async () => {
    const { status, environment } = (await collect(run(CARS, [{ radar: 10_000_520 }]))).at(-1);
    expect(status).toBe('assertion');
    expect(environment.lead - environment.follower).toBeGreaterThanOrEqual(10_000_470);
    expect(environment.lead - environment.follower).toBeLessThanOrEqual(10_000_500);
  });

  test('a simulation stays within the belief', async () => {
    const results = await collect(simulate(CARS, { steps: 30 }));
    expect(results.map(({ status }) => status)).toEqual(Array(31).fill('waiting'));
  });

  test('verify finds readings that break the claim', async () => {
    const { verdict, counterexample } = await verify(CARS);
    expect(verdict).toBe('refuted');
    expect((await collect(run(CARS, counterexample.trace))).at(-1).status).toBe('assertion');
  });
});

test('a representation that does not exist is refused, with those that do', async () => {
  await expect(compile('watch x; x = choose(0, 9)', { representation: 'cubes' })).rejects.toThrow(
    /no representation called "cubes"; choose from rows, differences/,
  );
});
