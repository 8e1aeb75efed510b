import { defineConfig } from 'vitest/config';

// These need chromium, wabt, gcc and duktape.
export default defineConfig({
  test: { include: ['test/hosts/*.test.ts'], testTimeout: 120_000, hookTimeout: 120_000 },
});
