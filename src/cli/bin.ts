#!/usr/bin/env node
import { setFlagsFromString } from 'node:v8';
import { exitCodeOf } from './exit-code.js';
import { refuseTelemetry } from './host.js';
import { main } from './main.js';
import { watchSignals } from './signals.js';

/** Writes to a pipe are asynchronous, and `process.exit` would cut them off. */
function flushed(stream: NodeJS.WriteStream): Promise<unknown> {
  return new Promise((done) => stream.write('', done));
}

// Newman's dependencies use parts of Node that are deprecated, which a user can do nothing about.
process.noDeprecation = true;
// A reader that closes the pipe early, such as `head`, must not keep the run from its teardown and reports.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);

const argv = process.argv.slice(2);
// Replies are garbage as soon as they are judged, and by itself V8 lets the heap grow fourfold before it collects.
if (argv[0] === 'run') setFlagsFromString('--heap-growing-percent=50');
// A build ends before V8's optimising compiler pays off, and that compiler's threads cost a third of its CPU.
// A run starts with a build, and gets the compiler back for its tests.
if (argv[0] === 'build' || argv[0] === 'run') setFlagsFromString('--no-opt');
const beforeTests = (): void => setFlagsFromString('--opt');

refuseTelemetry();
const interrupts = watchSignals((signal) => process.exit(exitCodeOf({ signal })));
const host = { cwd: process.cwd(), env: process.env, out: process.stdout, err: process.stderr };
const code = await main(argv, host, { interrupts, beforeTests });
await Promise.all([flushed(process.stdout), flushed(process.stderr)]);
// Sockets that are kept alive would hold the process for a while.
process.exit(code);
