#!/usr/bin/env node
import { InputError } from '../base/diagnostic.js';
import type { Host } from '../base/host.js';
import { givenLayer, variablesLayer } from '../config/layer.js';
import { print, printDiagnostic, printWarnings } from '../library/print.js';
import { commands } from './commands/index.js';
import { type Ending, exitCodeOf } from './exit-code.js';
import { processHost, refuseTelemetry } from './host.js';
import { globalOptions, parseCommandLine } from './parse.js';
import { type Interrupts, watchSignals } from './signals.js';

async function execute(line: string[], host: Host, interrupts: Interrupts): Promise<Ending | void> {
  const parsed = await parseCommandLine(line, commands, host.out.columns);
  if (!parsed.command) return print(host.out, ...parsed.text.split('\n'));
  const { command, flags, args, color, warnings } = parsed;
  printWarnings(host.err, warnings);

  const [{ loadSettings }, { mergeLayers }] = await Promise.all([
    import('../config/settings.js'),
    import('../config/merge.js'),
  ]);
  const layers = [variablesLayer(globalOptions, host.env), givenLayer(globalOptions, { color })];
  const colours = {
    on: { FORCE_COLOR: '1', NO_COLOR: undefined },
    off: { FORCE_COLOR: undefined, NO_COLOR: '1' },
    auto: {},
  };
  Object.assign(host.env, colours[mergeLayers(globalOptions, layers, host.env).color ?? 'auto']);
  const apis = await loadSettings(command.options, flags, host);
  return command.handle({ apis, flags, args, host, interrupts });
}

function explain(error: unknown, host: Host, interrupts: Interrupts): Ending {
  if (error instanceof InputError) {
    for (const diagnostic of error.diagnostics) printDiagnostic(host.err, 'error', diagnostic);
    return { badInput: true };
  }
  if (interrupts.received && error instanceof Error && error.name === 'AbortError') return {};
  const trace = error instanceof Error ? (error.stack ?? error.message) : String(error);
  print(
    host.err,
    'error: waybill itself failed. This is a bug; please report it with these lines.',
    ...trace.split('\n'),
  );
  return { failed: true };
}

/** A pipe takes its text bit by bit, and `process.exit` would cut it off. */
function flushed(stream: NodeJS.WriteStream): Promise<unknown> {
  return new Promise((done) => stream.write('', done));
}

// Newman's dependencies use parts of Node that are deprecated, which a user can do nothing about.
process.noDeprecation = true;
// A reader that has left, such as `head`, must not keep the run from its teardown and reports.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);

refuseTelemetry();
const host = processHost();
const interrupts = watchSignals((signal) => process.exit(exitCodeOf({ signal })));
const ending = await execute(process.argv.slice(2), host, interrupts).catch((error) =>
  explain(error, host, interrupts),
);
await Promise.all([flushed(process.stdout), flushed(process.stderr)]);
// Sockets that are kept alive would hold the process for a while.
process.exit(exitCodeOf({ ...ending, signal: interrupts.received }));
