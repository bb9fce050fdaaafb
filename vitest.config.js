import { defineConfig } from 'vitest/config';

// Tests of Portman, the native Pact verifier and long-lived processes. `npm run test:slow` runs them.
const SLOW = 'test/**/*.slow.test.ts';

export default defineConfig({
  test: {
    setupFiles: ['test/support/setup.ts'],
    // The default keeps one core free, which doubles the time on a CI runner with two.
    maxWorkers: '100%',
    // Loading the source and Newman takes seconds, so each worker does it once for all its files.
    isolate: false,
    // Tests start real Newman runs, which are slow to boot on a busy machine.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    projects: [
      { extends: true, test: { name: 'fast', include: ['test/**/*.test.ts'], exclude: [SLOW] } },
      { extends: true, test: { name: 'slow', include: [SLOW] } },
    ],
  },
});
