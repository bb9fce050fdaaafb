import { givenLayer, loadSettings, mergeLayers, variablesLayer } from '../config/index.js';
import { type Host, InputError, print, printDiagnostic, printWarnings } from '../core/index.js';
import { ReportFolderError } from '../journal/index.js';
import type { OwnProcess } from './command.js';
import { commands } from './commands/index.js';
import { type Ending, exitCodeOf } from './exit-code.js';
import { globalOptions, parseCommandLine } from './parse.js';
import { type Interrupts, NO_INTERRUPTS } from './signals.js';

const COLOR_VARIABLES = {
  on: { FORCE_COLOR: '1', NO_COLOR: undefined },
  off: { FORCE_COLOR: undefined, NO_COLOR: '1' },
  auto: {},
};

/** Runs a command line and gives its exit code. Without `own`, no signal reaches the command. */
export async function main(
  argv: string[],
  given: Host,
  own: OwnProcess = { interrupts: NO_INTERRUPTS },
): Promise<number> {
  const { interrupts } = own;
  // `--color` changes variables, so it gets a copy of the caller's.
  const host = { ...given, env: { ...given.env } };
  const ending = await execute(argv, host, own).catch((error) => printError(error, host, interrupts));
  return exitCodeOf({ ...ending, signal: interrupts.received });
}

async function execute(line: string[], host: Host, own: OwnProcess): Promise<Ending | void> {
  const parsed = await parseCommandLine(line, commands, host.out.columns);
  if (!parsed.command) return print(host.out, ...parsed.text.split('\n'));
  const { command, flags, args, color, warnings } = parsed;
  printWarnings(host.err, warnings);

  const layers = [variablesLayer(globalOptions, host.env), givenLayer(globalOptions, { color })];
  Object.assign(host.env, COLOR_VARIABLES[mergeLayers(globalOptions, layers, host.env).color ?? 'auto']);
  const apis = await loadSettings(command.options, flags, host);
  return command.handle({ apis, flags, args, host, ...own });
}

function printError(error: unknown, host: Host, interrupts: Interrupts): Ending {
  if (error instanceof InputError) {
    for (const diagnostic of error.diagnostics) printDiagnostic(host.err, 'error', diagnostic);
    return { badInput: true };
  }
  if (error instanceof ReportFolderError) {
    printDiagnostic(host.err, 'error', error.diagnostic);
    return { undelivered: true };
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
