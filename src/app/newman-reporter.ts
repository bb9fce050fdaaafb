import type { EventEmitter } from 'node:events';
import { resolve } from 'node:path';
import { readEnvironmentFile } from '../config/index.js';
import { type Host, print, toText } from '../core/index.js';
import { DESTINATIONS } from '../integrations/tms/index.js';
import { readOwnJournal } from '../journal/index.js';
import type { ReporterOptions } from '../report/index.js';
import { type StockRun, holdStockRun, recordStockRun } from '../run/index.js';
import { type Reporters, prepareReporters } from './reporters.js';
import { printUndelivered } from './undelivered.js';

interface NewmanReporterArguments {
  emitter: EventEmitter;
  /** `--reporter-waybill-*`, mixed by Newman with the `--reporter-*` options that name no reporter of its run. */
  options: Record<string, unknown>;
  run: StockRun & { reporterOptions?: Record<string, unknown> };
  /** Newman's command line. */
  argv: string[];
}

/** Reports a run of stock Newman. Gives the exit code for bad settings or a failed delivery, else undefined. */
export async function reportNewmanRun(newman: NewmanReporterArguments, host: Host): Promise<2 | 3 | undefined> {
  const { emitter, options, run, argv } = newman;
  const usual = `cli,json,junit${host.env.GITHUB_ACTIONS === 'true' ? ',github' : ''}`;
  const names = String(options.to ?? usual).split(/[\s,]+/);
  const dir = String(options.dir ?? 'waybill-report');
  const reportDir = resolve(host.cwd, dir);
  const given = sortOptions(names, newman);
  const printError = (text: string): void => print(host.err, ...text.split('\n'));

  // Newman does not wait for a reporter, so its run is held until the settings are known to be good.
  const held = await holdStockRun(emitter);
  let reporters: Reporters;
  try {
    const bare = ['to', 'dir'].find((option) => options[option] === true);
    if (bare) throw new Error(`--reporter-waybill-${bare} needs a value.`);
    reporters = await prepareReporters(names.filter(Boolean), { host, reportDir, ...given });
    recordStockRun(emitter, run, { reportDir, secrets: [...reporters.secrets, ...(await markedSecrets(argv, host))] });
  } catch (error) {
    printError(`waybill: ${(error as Error).message}`);
    await held.abort();
    return 2;
  }
  for (const name of unusedDestinations(names, run)) {
    printError(`waybill: --reporter-${name}-* has no effect, as --reporter-waybill-to does not name ${name}.`);
  }
  await held.resume();

  const { links, undelivered } = await reporters.report(readOwnJournal(reportDir));
  print(host.out, ...links, `Reports: ${dir}`);
  printUndelivered(host.err, undelivered, { dirs: [dir], reporterOptions: reporters.options });
  return undelivered.length > 0 ? 3 : undefined;
}

/** Newman forgets which variables have the type `secret` before a reporter sees them, so their files are read again. */
async function markedSecrets(argv: string[], host: Host): Promise<string[]> {
  const secrets: string[] = [];
  for (const [index, word] of argv.includes('run') ? argv.entries() : []) {
    const flag = /^(?:-[kx]*[eg]|--(?:environment|globals)(?:=|$))(.*)/s.exec(word);
    const location = flag && (flag[1] || argv[index + 1]);
    if (!location) continue;
    try {
      const { variables } = await readEnvironmentFile(location, host.cwd);
      secrets.push(...variables.filter(({ secret }) => secret).map(({ value }) => toText(value)));
    } catch {
      host.err.write('waybill: an environment cannot be read again, so its secrets are known by their names only.\n');
    }
  }
  return secrets;
}

/** The destinations that have options on Newman's command line, but that `--reporter-waybill-to` does not name. */
function unusedDestinations(names: string[], { reporterOptions = {} }: NewmanReporterArguments['run']): string[] {
  const hasOptions = (name: string): boolean => Object.keys(reporterOptions).some((key) => isOptionOf(name, key));
  return DESTINATIONS.map(([name]) => name).filter((name) => !names.includes(name) && hasOptions(name));
}

function isOptionOf(reporter: string, key: string): boolean {
  return key.startsWith(reporter) && /^[A-Z]/.test(key.slice(reporter.length));
}

/** Newman spells `--reporter-qase-runName` as `qaseRunName`, and `--reporter-waybill-runName` as `runName`. */
function sortOptions(
  names: string[],
  { options, run }: NewmanReporterArguments,
): { reporterOptions: Record<string, ReporterOptions>; sharedOptions: ReporterOptions } {
  const reporterOptions: Record<string, ReporterOptions> = {};
  const sharedOptions: ReporterOptions = {};
  for (const [key, given] of Object.entries(options)) {
    if (given === undefined || key === 'to' || key === 'dir') continue;
    const value = typeof given === 'boolean' ? given : String(given);
    const name = names.find((one) => isOptionOf(one, key));
    if (name) {
      const option = key.slice(name.length).replace(/^./, (letter) => letter.toLowerCase());
      reporterOptions[name] = { ...reporterOptions[name], [option]: value };
    } else if (!Object.hasOwn(run.reporterOptions ?? {}, key)) sharedOptions[key] = value;
  }
  return { reporterOptions, sharedOptions };
}
