import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';
import { V8_FLAGS } from './test/support/v8-flags.js';

// Tests of Portman, the native Pact verifier and long-lived processes. `npm run test:slow` runs them.
const SLOW = 'test/**/*.slow.test.ts';

export default defineConfig({
  test: {
    setupFiles: ['test/support/setup.ts'],
    // One more than there are cores, since some tests wait for a timer.
    maxWorkers: availableParallelism() + 1,
    execArgv: V8_FLAGS,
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
