import { basename, resolve } from 'node:path';
import { checkReporterOptions, checkWritable, whyUnwritable } from '../config/index.js';
import { InputError, didYouMean, messageOf } from '../core/index.js';
import { type CustomDestination, DESTINATIONS, prepareCustom } from '../integrations/tms/index.js';
import { JOURNAL_FILE, type Journal, RECORDS_FILE } from '../journal/index.js';
import {
  LOCAL_REPORTERS,
  type LoadReporter,
  type PrepareReporter,
  type Reporter,
  type ReporterContext,
  type ReporterOptions,
  namesFolder,
  reportFileOf,
} from '../report/index.js';
import { type PendingDelivery, type Undelivered, deliveryBy } from './undelivered.js';

/** Every reporter, in the order in which they report: the local ones first, since a service may be slow. */
const REPORTERS = new Map<string, LoadReporter>([...LOCAL_REPORTERS, ...DESTINATIONS]);

const REPORTER_NAMES: readonly string[] = [...REPORTERS.keys()];

export interface Reported {
  files: string[];
  links: string[];
  undelivered: Undelivered[];
}

export interface Extras extends Pick<ReporterContext, 'isAgain' | 'dryRun' | 'specs'> {
  /** The user's own destinations, which report last. */
  destinations?: CustomDestination[];
  /** Whether verdicts go to the Pact Broker. A dry run then needs no other destination. */
  publishesVerdicts?: boolean;
}

interface Choices extends Extras, Pick<ReporterContext, 'host' | 'reportDir'> {
  reporterOptions?: Record<string, ReporterOptions>;
  /** Each goes to the reporters that have an option of its name. */
  sharedOptions?: ReporterOptions;
}

export interface Reporters {
  /** The options that each reporter got. */
  options: Record<string, ReporterOptions>;
  /** The reporters' own credentials, for the journal to mask. */
  secrets: string[];
  /** The absolute paths of the reports that they will write. */
  files: string[];
  /** The absolute paths of the run's overlays. One may be an earlier report, and must stay. */
  overlays: string[];
  /** One for each destination that will get the results. */
  deliveries: PendingDelivery[];
  /** A reporter that fails is listed as undelivered, and the others go on. Only `afterEach` can stop them, by throwing. */
  report(journal: Journal, afterEach?: (reporter: string, isDelivered: boolean) => void): Promise<Reported>;
}

/** Loads the named reporters and checks their settings. */
export async function prepareReporters(names: string[], choices: Choices): Promise<Reporters> {
  const { reporterOptions = {}, sharedOptions = {}, destinations = [], publishesVerdicts, ...context } = choices;
  const unknown = names.find((name) => !REPORTERS.has(name));
  if (unknown !== undefined) {
    const hint = `${didYouMean(unknown, REPORTER_NAMES) ?? ''} The reporters are ${REPORTER_NAMES.join(', ')}.`.trim();
    throw new InputError({ code: 'unknown-reporter', message: `There is no reporter "${unknown}".`, hint });
  }

  const loaded = new Map<string, PrepareReporter>();
  for (const [name, load] of REPORTERS) if (names.includes(name)) loaded.set(name, (await load()).prepare);
  checkReporterOptions('waybill', sharedOptions, [...new Set([...loaded.values()].flatMap(optionsOf))]);

  const prepared = new Map<string, Reporter>();
  const options: Reporters['options'] = {};
  const reportFiles = new Map<string, string>();
  const deliveries: PendingDelivery[] = [];
  for (const [name, prepare] of loaded) {
    // Newman's own cli reporter has options that a line taken over from Newman may hold.
    if (name !== 'cli') checkReporterOptions(name, reporterOptions[name] ?? {}, optionsOf(prepare));
    const shared = Object.entries(sharedOptions).filter(([option]) => optionsOf(prepare).includes(option));
    options[name] = { ...Object.fromEntries(shared), ...reporterOptions[name] };
    if (context.dryRun && !prepare.isDestination) continue;
    const ownContext = { ...context, options: options[name] };
    const reporter = await prepare(ownContext);
    prepared.set(name, reporter);
    const file = reportFileOf(name, ownContext);
    if (file !== undefined) reportFiles.set(name, resolve(context.host.cwd, file));
    if (prepare.isDestination && !reporter.isOff) deliveries.push(deliveryBy(name, options));
  }
  if (!context.dryRun) await checkExports(options, context.host.cwd);
  for (const own of destinations) {
    if (prepared.has(own.name)) {
      throw new InputError({ code: 'bad-destination', message: `Two destinations are named "${own.name}".` });
    }
    prepared.set(own.name, await prepareCustom(own, { ...context, options: {} }));
    deliveries.push({ to: own.name });
  }
  if (context.dryRun && prepared.size === 0 && !publishesVerdicts) {
    const hint = 'Name one with -r, such as -r testrail.';
    throw new InputError({ code: 'no-destination', message: 'A dry run needs a destination.', hint });
  }

  return {
    options,
    secrets: [...prepared.values()].flatMap(({ secrets = [] }) => secrets),
    files: [...reportFiles.values()],
    overlays: (context.specs ?? []).flatMap(({ overlay = [] }) => overlay.map((one) => resolve(context.host.cwd, one))),
    deliveries,
    async report(journal, afterEach) {
      const reported: Reported = { files: [], links: [], undelivered: [] };
      for (const [name, reporter] of prepared) {
        try {
          const { files = [], links = [], undelivered } = await reporter.report(journal);
          reported.files.push(...files);
          reported.links.push(...links);
          if (undelivered !== undefined) reported.undelivered.push({ reporter: name, message: undelivered });
        } catch (error) {
          reported.undelivered.push({ reporter: name, message: describeFailure(error, reportFiles.get(name)) });
        }
        afterEach?.(name, reported.undelivered.at(-1)?.reporter !== name);
      }
      return reported;
    },
  };
}

function describeFailure(error: unknown, file: string | undefined): string {
  const cause = whyUnwritable(error);
  return file && cause ? `${file} cannot be written: ${cause}` : messageOf(error);
}

function optionsOf({ options = ['export'] }: PrepareReporter): readonly string[] {
  return options;
}

/** A report must not take the place of the journal, or of another report. */
async function checkExports(options: Reporters['options'], cwd: string): Promise<void> {
  const owners = new Map<string, string>();
  for (const [reporter, { export: location }] of Object.entries(options)) {
    if (typeof location !== 'string') continue;
    const kind = namesFolder(location, cwd) ? 'folder' : 'file';
    await checkWritable(location, kind, cwd);
    const path = resolve(cwd, location);
    const owner = [JOURNAL_FILE, RECORDS_FILE].includes(basename(path)) ? 'a journal' : owners.get(path);
    if (owner) {
      const message = `The ${reporter} report would overwrite ${owner}.`;
      const hint = `Give --reporter-${reporter}-export another file, or a folder.`;
      throw new InputError({ code: 'reporter-option', message, place: { file: location }, hint });
    }
    if (kind === 'file') owners.set(path, `the ${reporter} report`);
  }
}
