import type { Command } from '../command.js';
import build from './build.js';
import cleanup from './cleanup.js';
import diff from './diff.js';
import init from './init.js';
import learn from './learn.js';
import mock from './mock.js';
import monitor from './monitor.js';
import pact from './pact.js';
import plan from './plan.js';
import publish from './publish.js';
import report from './report.js';
import run from './run.js';

/** In the order of the help. */
export const commands: Command[] = [
  init,
  learn,
  plan,
  build,
  run,
  report,
  cleanup,
  diff,
  publish,
  monitor,
  mock,
  ...pact,
];
