import type { EventEmitter } from 'node:events';
import { resolve } from 'node:path';
import { readEnvironmentFile } from '../config/index.js';
import { type Host, messageOf, print, toText } from '../core/index.js';
import { DESTINATIONS } from '../integrations/tms/index.js';
import { ReportFolderError } from '../journal/index.js';
import type { ReporterOptions } from '../report/index.js';
import { type StockRun, holdStockRun, recordStockRun } from '../run/index.js';
import { inReportFolder } from './folder/index.js';
import { prepareReporters } from './reporters.js';
import { printUndelivered } from './undelivered.js';

interface NewmanReporterArguments {
  emitter: EventEmitter;
  /** `--reporter-waybill-*`, mixed by Newman with the `--reporter-*` options that name no reporter of its run. */
  options: Record<string, unknown>;
  run: StockRun & { reporterOptions?: Record<string, unknown> };
  /** Newman's command line. */
  argv: string[];
}

type ExitCode = 2 | 3 | undefined;

/** `newman.run()` calls back before the reports are made, and the callback may start the next run in the same folder. */
let finishing: Promise<unknown> = Promise.resolve();

/** Reports a run of stock Newman. Gives the exit code for bad settings or a failed delivery, else undefined. */
export function reportNewmanRun(newman: NewmanReporterArguments, host: Host): Promise<ExitCode> {
  const reporting = recordAndReport(newman, host);
  newman.emitter.once('beforeDone', () => {
    finishing = Promise.allSettled([finishing, reporting]).then(() => undefined);
  });
  return reporting;
}

async function recordAndReport(newman: NewmanReporterArguments, host: Host): Promise<ExitCode> {
  const { emitter, options, run, argv } = newman;
  const usual = `cli,json,junit${host.env.GITHUB_ACTIONS === 'true' ? ',github' : ''}`;
  const names = String(options.to ?? usual).split(/[\s,]+/);
  const dir = String(options.dir ?? 'waybill-report');
  const reportDir = resolve(host.cwd, dir);
  const given = sortOptions(names, newman);
  const printError = (text: string): void => print(host.err, ...text.split('\n'));

  // Newman does not wait for a reporter, so its run is held until the settings are known to be good.
  const held = await holdStockRun(emitter);
  let hasBegun = false;
  try {
    const bare = ['to', 'dir'].find((option) => options[option] === true);
    if (bare) throw new Error(`--reporter-waybill-${bare} needs a value.`);
    const reporters = await prepareReporters(names.filter(Boolean), { host, reportDir, ...given });
    const secrets = [...reporters.secrets, ...(await markedSecrets(argv, host))];
    await finishing;
    const { links, undelivered } = await inReportFolder({ dir: reportDir, reporters, host }, async (folder) => {
      recordStockRun(emitter, run, { reportDir, secrets, startJournal: (journal) => folder.startJournal(journal) });
      for (const name of unusedDestinations(names, run)) {
        printError(`waybill: --reporter-${name}-* has no effect, as --reporter-waybill-to does not name ${name}.`);
      }
      hasBegun = true;
      await held.resume();
      return folder.report(folder.readJournal());
    });
    print(host.out, ...links, `Reports: ${dir}`);
    printUndelivered(host.err, undelivered, { dirs: [dir], reporterOptions: reporters.options });
    return undelivered.length > 0 ? 3 : undefined;
  } catch (error) {
    if (hasBegun && !(error instanceof ReportFolderError)) throw error;
    printError(`waybill: ${messageOf(error)}`);
    if (hasBegun) return 3;
    await held.abort();
    return 2;
  }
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
