import { expect, test } from 'vitest';
import { run, simulate } from '../../compiler/index.js';
import { collect } from './collect.js';

test('a seed gives the same run and the same explanation compiled as interpreted', async () => {
  const source = `output u; watch x, n; x = 0; u = 0;
    while true { x < 9 } {
      x = choose(x - 2, x + 4); r = choose(x - 1, x + 1); observe? r;
      n = choose(0, 2); k = 0;
      while k < n { infer always(n == 2) { x = x - 1 } else { x = x + highest(n) - 2 }; k = k + 1 };
      u = -lowest(x) / 8; x = x + u
    }`;
  const fly = (engine) => collect(simulate(source, { engine, runs: 2, steps: 40 }));
  const interpreted = await fly('interpreter');
  expect(interpreted.some(({ environment }) => environment?.x >= 9)).toBe(true);
  expect(await fly('wasm')).toEqual(interpreted);
});

test('a belief too large for the interpreter is explained all the same', async () => {
  const source =
    'x = choose(0, 50000); while true { x = choose(x - 4000, x); r = choose(x - 9000, x + 9000); observe r }';
  const steps = await collect(run(source, [{ r: 50_000 }, { r: 0 }]));
  expect(steps.at(-1)).toMatchObject({ step: 2, reading: 'r', allowed: [[28_000, 59_000]] });
});
