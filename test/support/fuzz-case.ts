import { PASSES } from '../../compiler/optimize/passes.js';
import { build, difference, expectedRun } from './differential.js';

/** Shrinking can make a program loop for ever. */
const MAX_WORK = 50_000_000;

/**
 * What a seed is built with besides the defaults. Successive seeds go through each pass switched off in turn,
 * then all of them, then so few rows that they often run out.
 */
export function variantOf(seed) {
  const variants = [
    ...PASSES.map((pass) => ({ disabledPasses: [pass] })),
    { disabledPasses: PASSES },
    { maxRows: 2 ** (seed % 7) },
  ];
  return variants[seed % variants.length];
}

/** The first way in which a build of the case departs from the interpreter, if there is one. */
export async function findFault({ program, trace }, builds, onExcuse) {
  const expected = expectedRun(program, trace);
  for (const { targets, ...options } of builds) {
    const label = JSON.stringify(options);
    try {
      const { module, engineOn } = await build(program, { maxWork: MAX_WORK, ...options });
      // Unoptimised, a belief can outgrow any memory.
      const excuses = options.maxRows || options.disabledPasses ? ['arithmetic', 'limit'] : ['arithmetic'];
      for (const target of targets) {
        const found = difference(program, engineOn(target), module, expected, {
          excuses,
          onExcuse: (...why) => onExcuse?.(options, ...why),
        });
        if (found) return { build: { targets: [target], ...options }, message: `${target} ${label}: ${found}` };
      }
    } catch (error) {
      return { build: { targets, ...options }, message: `${label}: ${error.stack}` };
    }
  }
  return undefined;
}
