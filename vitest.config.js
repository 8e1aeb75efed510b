import { defineConfig } from 'vitest/config';

/** These fill Z3's heap, so they need one that no other file has used. */
const ISOLATED = ['test/verify/memory.test.ts'];

export default defineConfig({
  test: {
    maxWorkers: '100%',
    execArgv: ['--max-semi-space-size=128'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    projects: [
      {
        extends: true,
        // Files share their worker's modules, since TypeScript, asc, Binaryen and Z3 take seconds to load and warm up.
        test: {
          name: 'shared',
          include: ['test/**/*.test.ts'],
          exclude: ['test/hosts/**', ...ISOLATED],
          isolate: false,
        },
      },
      { extends: true, test: { name: 'isolated', include: ISOLATED } },
    ],
  },
});
