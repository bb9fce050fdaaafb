import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    setupFiles: ['test/support/setup.ts'],
    // The default keeps one core free, which doubles the time on a CI runner with two.
    maxWorkers: '100%',
    // Tests start real Newman runs, which are slow to boot on a busy machine.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
