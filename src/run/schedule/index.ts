export { createRateLimiter } from './rate-limit.js';
export { runSuites } from './run-suites.js';
export { type Threads, startThreads } from './threads.js';
