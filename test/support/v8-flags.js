import { execFileSync } from 'node:child_process';

// Many runs boot a new sandbox and drop it within a second, too soon for optimising its code to pay. With these flags
// V8 optimises and collects less eagerly, which saves CPU time on short runs.
const WANTED = [
  '--interrupt-budget=2000000',
  '--no-flush-bytecode',
  '--min-semi-space-size=32',
  '--max-semi-space-size=32',
  '--initial-old-space-size=512',
  '--single-threaded-gc',
];

// Node does not start with a flag that its V8 no longer has.
const known = execFileSync(process.execPath, ['--v8-options'], { encoding: 'utf8' }).split(/\s+/);
const nameOf = (flag) => flag.replace('--no-', '--').split('=')[0];

/** For the test workers, and for the processes that tests start. */
export const V8_FLAGS = WANTED.filter((flag) => known.includes(nameOf(flag)));
