import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    setupFiles: ['test/support/setup.ts'],
    // Tests start real Newman runs, which are slow to boot on a busy machine.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
