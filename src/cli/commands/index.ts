import type { Command } from '../command.js';

/** In the order of the help. */
export const commands: Command[] = [
  (await import('./init.js')).default,
  (await import('./plan.js')).default,
  (await import('./build.js')).default,
  (await import('./run.js')).default,
  (await import('./report.js')).default,
  (await import('./publish.js')).default,
  (await import('./monitor.js')).default,
  (await import('./mock.js')).default,
  (await import('./pact/verify.js')).default,
  (await import('./pact/check.js')).default,
  (await import('./pact/publish.js')).default,
  (await import('./pact/can-i-deploy.js')).default,
  (await import('./pact/record-deployment.js')).default,
];
