import { afterEach, expect, test, vi } from 'vitest';
import { verifyProgram } from '../../compiler/verify/index.js';
import { Context, OutOfMemory } from '../../compiler/verify/smt/solver.js';
import { Terms } from '../../compiler/verify/smt/term.js';
import { Z3 } from '../../compiler/verify/smt/z3.js';
import { compiled } from '../frontend/helpers.js';

const MiB = 1 << 20;
const TRUE_CLAIM = compiled('input a; if 0 < a < 1000000 { assert 2 * a != 7777 }');

/** Takes all of Z3's real heap but `spare` bytes. The pages are never touched, so it costs nothing. */
function fill(z3, spare: number) {
  const { _malloc: allocate } = z3.loaded.em;
  const half = allocate(1024 * MiB);
  allocate(1024 * MiB - half - spare);
}

afterEach(() => vi.restoreAllMocks());

test('a solver that is always out of memory gives unknown, and a new one works', async () => {
  const { load } = Z3;
  const filled = new Set();
  vi.spyOn(Z3, 'load').mockImplementation(async () => {
    const z3 = await load();
    if (!filled.has(z3)) fill(z3, MiB / 8);
    filled.add(z3);
    return z3;
  });
  await Z3.load();
  const { verdict, warnings } = await verifyProgram(TRUE_CLAIM, { engine: 'interpreter', timeoutMs: 1500 });
  expect([verdict, warnings[0]]).toEqual(['unknown', 'the solver ran out of memory during induction']);
  vi.restoreAllMocks();
  (await Z3.load()).discard();
  expect(await verifyProgram(TRUE_CLAIM, { engine: 'interpreter' })).toMatchObject({ verdict: 'proved', warnings: [] });
});

// A check's thread needs a stack of 20 MiB.
test.each([
  ['as a check starts', MiB],
  ['on the thread of a check', 21 * MiB],
])('running out %s neither hangs nor ends the process', async (_, spare) => {
  const checking = Context.with(new AbortController().signal, (context) =>
    context.withSolver((solver) => {
      const terms = new Terms();
      const unknown = () => terms.symbol('x', 'Int', false);
      const sum = unknown();
      for (let count = 0; count < 2000; count++)
        solver.add(terms.or(terms.less(unknown(), sum), terms.less(sum, unknown())));
      fill(context.z3, spare);
      return solver.check();
    }),
  );
  await expect(checking).rejects.toThrow(OutOfMemory);
});
