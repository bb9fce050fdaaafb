#!/usr/bin/env node
import { exitCodeOf } from './exit-code.js';
import { refuseTelemetry } from './host.js';
import { main } from './main.js';
import { watchSignals } from './signals.js';
import { tuneForCommand, tuneForTests } from './v8-flags.js';

/** Writes to a pipe are asynchronous, and `process.exit` would cut them off. */
function flushed(stream: NodeJS.WriteStream): Promise<unknown> {
  return new Promise((done) => stream.write('', done));
}

// Newman's dependencies use parts of Node that are deprecated, which a user can do nothing about.
process.noDeprecation = true;
// A reader that closes the pipe early, such as `head`, must not keep the run from its teardown and reports.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);

const argv = process.argv.slice(2);
tuneForCommand(argv[0]);

refuseTelemetry();
const interrupts = watchSignals((signal) => process.exit(exitCodeOf({ signal })));
const host = { cwd: process.cwd(), env: process.env, out: process.stdout, err: process.stderr };
const code = await main(argv, host, { interrupts, beforeTests: tuneForTests });
await Promise.all([flushed(process.stdout), flushed(process.stderr)]);
// Sockets that are kept alive would hold the process for a while.
process.exit(code);
