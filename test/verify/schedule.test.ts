import { afterEach, expect, test, vi } from 'vitest';
import { verifyProgram } from '../../compiler/verify/index.js';
import { Attempts } from '../../compiler/verify/prove/attempts.js';
import { Inference } from '../../compiler/verify/prove/inference.js';
import { OutOfTime } from '../../compiler/verify/smt/solver.js';
import { compiled } from '../frontend/helpers.js';

/** Not inductive until `x` is known to be at least 0. */
const NEEDS_A_RANGE = compiled(
  'x = 0; y = 0; while true { y >= 0 } { input u; y = x; if 0 < u && x < 9999 { x += 1 } }',
);

afterEach(() => vi.restoreAllMocks());

test('a solver that sticks while inferring ranges is started again before anything that needs them', async () => {
  const infer = vi.spyOn(Inference.prototype, 'infer').mockRejectedValueOnce(new OutOfTime());
  const { verdict } = await verifyProgram(NEEDS_A_RANGE, { engine: 'interpreter' });
  const [[, , first], [, , second]] = infer.mock.calls;
  expect([verdict, second === first]).toEqual(['proved', true]);
});

test('lemmas that come late are put to use', async () => {
  const { proofs } = Attempts.prototype;
  vi.spyOn(Attempts.prototype, 'proofs').mockImplementation(function () {
    return proofs.call(this).filter(({ isNeededLater }) => isNeededLater);
  });
  vi.spyOn(Inference.prototype, 'infer').mockRejectedValueOnce(new OutOfTime()).mockRejectedValueOnce(new OutOfTime());
  expect((await verifyProgram(NEEDS_A_RANGE, { engine: 'interpreter' })).verdict).toBe('proved');
});
