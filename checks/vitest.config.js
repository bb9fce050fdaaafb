import { defineConfig } from 'vitest/config';

// Checks need files or programs from outside the repository, so `npm test` leaves them out.
export default defineConfig({ test: { include: ['checks/**/*.test.ts'], testTimeout: 120_000 } });
