import {
  type BuiltCollection,
  type Outcome,
  type PublishOutcome,
  type RunOutcome,
  buildCollections,
  publishAll,
  reportAgain,
  runAndReport,
} from './app/index.js';
import { main as runCommandLine, refuseTelemetry, silentHost } from './cli/index.js';
import {
  type Given,
  type Options,
  type Settings,
  buildOptions,
  loadSettings,
  reportOptions,
  runOptions,
} from './config/index.js';
import type { Host } from './core/index.js';
import {
  type Deployability,
  type PactVerdict,
  type PublishedPacts,
  type RecordedDeployment,
  type VerifyOutcome,
  canIDeploy as askBroker,
  canIDeployOptions,
  checkOptions,
  checkPacts as checkAgainstSpec,
  prepareVerdicts,
  publishPacts as publishToBroker,
  publishPactsOptions,
  recordDeployment as recordAtBroker,
  recordDeploymentOptions,
  verdictOptions,
  verifyOptions,
  verifyPacts as verifyWithPact,
} from './integrations/pact/index.js';
import { publishOptions } from './integrations/postman/index.js';
import type { CustomDestination } from './integrations/tms/index.js';
import type { Result } from './model/index.js';

export { type Diagnostic, InputError, type Place } from './core/index.js';
export type { Terminal } from './core/index.js';
export { ServiceError } from './core/index.js';
export type { Collection } from './collection/index.js';
export type { Journal } from './journal/index.js';
export type { Verdict } from './model/index.js';
export type { Destination, Refusals } from './integrations/tms/index.js';
export type { BuiltCollection, CustomDestination, Host, Outcome, PublishOutcome, Result, RunOutcome };
export type { Change, Published } from './integrations/postman/index.js';
export type { Coverage } from './report/index.js';
export type { PactHandlers } from './integrations/pact/index.js';
export type { Deployability, PactVerdict, PublishedPacts, RecordedDeployment, VerifyOutcome };

interface Hosted {
  /** By default, the process's folder and variables, and nothing is printed. */
  host?: Partial<Host>;
}

interface Delivering {
  /** Your own test management systems. They get the results after the reporters. */
  destinations?: CustomDestination[];
}

interface Abortable {
  /** Aborting rejects with the signal's reason. */
  signal?: AbortSignal;
}

export interface BuildOptions extends Given<typeof buildOptions>, Hosted {}

export interface RunOptions extends Given<typeof runOptions>, Hosted, Delivering {
  /** Skips to teardown; the reports are still written. Before the first request, `run` rejects with its reason. */
  signal?: AbortSignal;
  /** Gets each result as it is made, redacted. */
  onResult?(result: Result): void;
}

export interface ReportOptions extends Given<typeof reportOptions & typeof verdictOptions>, Hosted, Delivering {
  /** The report folder of a run, or those of all its shards or services. */
  dirs: string[];
  /** Prints to `host.out` what each destination would get, and sends and writes nothing. */
  dryRun?: boolean;
}

export interface ReportOutcome extends Outcome {
  /** With `publish`, one for each pact. */
  pacts: PactVerdict[];
}

export interface PublishOptions extends Given<typeof publishOptions>, Hosted {}

export interface VerifyPactsOptions
  extends Given<typeof verifyOptions>, Hosted, Delivering, Pick<RunOptions, 'signal' | 'onResult'> {}

export interface CheckPactsOptions extends Given<typeof checkOptions>, Hosted, Delivering {}

export interface PublishPactsOptions extends Given<typeof publishPactsOptions>, Hosted, Abortable {}

export interface CanIDeployOptions extends Given<typeof canIDeployOptions>, Hosted, Abortable {}

export interface RecordDeploymentOptions extends Given<typeof recordDeploymentOptions>, Hosted, Abortable {}

/** Builds the collection of each API, and writes those that have an `out`. */
export async function build({ host: given, ...options }: BuildOptions = {}): Promise<BuiltCollection[]> {
  const host = silentHost(given);
  return buildCollections(await loadSettings(buildOptions, options, host), host);
}

/** Builds if needed, runs and reports. A failed test is an outcome; bad input throws an `InputError`. */
export async function run({
  host: given,
  signal,
  onResult,
  destinations,
  ...options
}: RunOptions = {}): Promise<RunOutcome> {
  const host = silentHost(given);
  return runAndReport(await loadSettings(runOptions, options, host), host, { signal, onResult, destinations });
}

/** Reports again from journals, and sends no test. */
export async function report({
  host: given,
  dirs,
  destinations,
  dryRun,
  ...options
}: ReportOptions): Promise<ReportOutcome> {
  const host = silentHost(given);
  const [settings] = await loadSettings({ ...reportOptions, ...verdictOptions }, options, host);
  const publishVerdicts = settings.publish ? await prepareVerdicts(dirs, { ...settings, dryRun }, host) : undefined;
  const outcome = await reportAgain(dirs, settings, host, options.reportDir, { destinations, dryRun });
  return { ...outcome, pacts: (await publishVerdicts?.()) ?? [] };
}

/** Creates or updates in a Postman workspace. A write that fails is an outcome; bad input throws an `InputError`. */
export async function publish({ host: given, ...options }: PublishOptions = {}): Promise<PublishOutcome> {
  const host = silentHost(given);
  return publishAll(await loadSettings(publishOptions, options, host), host);
}

async function preparePact<T extends Options>(
  table: T,
  { host: given, ...options }: Hosted,
): Promise<{ apis: [Settings<T>, ...Settings<T>[]]; host: Host }> {
  refuseTelemetry();
  const host = silentHost(given);
  return { apis: await loadSettings(table, options, host), host };
}

/** Verifies pacts against a provider, reports, and publishes the results if it is to. */
export async function verifyPacts({
  signal,
  onResult,
  destinations,
  ...options
}: VerifyPactsOptions = {}): Promise<VerifyOutcome> {
  const { apis, host } = await preparePact(verifyOptions, options);
  return verifyWithPact(apis, host, {
    signal,
    onResult,
    destinations,
  });
}

/** Compares pacts with the spec, without a server, and reports. */
export async function checkPacts({ destinations, ...options }: CheckPactsOptions = {}): Promise<Outcome> {
  const { apis, host } = await preparePact(checkOptions, options);
  return checkAgainstSpec(apis, host, { destinations });
}

/** A pact that did not reach the broker has a `failure`. */
export async function publishPacts({ signal, ...options }: PublishPactsOptions = {}): Promise<PublishedPacts> {
  const { apis, host } = await preparePact(publishPactsOptions, options);
  return publishToBroker(apis[0], host, signal);
}

/** Deploy on the answer `yes`, or on `skipped` if you accept a declared breaking change. */
export async function canIDeploy({ signal, ...options }: CanIDeployOptions = {}): Promise<Deployability> {
  const { apis, host } = await preparePact(canIDeployOptions, options);
  return askBroker(apis[0], host, signal);
}

/** A deployment that the broker did not record has a `failure`. */
export async function recordDeployment({
  signal,
  ...options
}: RecordDeploymentOptions = {}): Promise<RecordedDeployment> {
  const { apis, host } = await preparePact(recordDeploymentOptions, options);
  return recordAtBroker(apis[0], host, signal);
}

/** Runs a command line, without the program's name, in this process. Gives its exit code. */
export function main(argv: string[], host?: Partial<Host>): Promise<number> {
  refuseTelemetry();
  return runCommandLine(argv, silentHost(host));
}
