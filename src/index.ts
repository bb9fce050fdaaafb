import {
  type BuiltCollection,
  type CleanupOutcome,
  type LearnOutcome,
  type LearnProgress,
  type Outcome,
  type RunOutcome,
  buildCollections,
  cleanUpFolders,
  learnAndRun,
  publishAll,
  runAndReport,
} from './app/index.js';
import {
  type ReportOutcome,
  main as runCommandLine,
  refuseTelemetry,
  reportAndPublish,
  silentHost,
} from './cli/index.js';
import {
  type Given,
  type Options,
  type Settings,
  buildOptions,
  cleanupOptions,
  learnOptions,
  loadSettings,
  reportOptions,
  runOptions,
} from './config/index.js';
import type { Host } from './core/index.js';
import { type DiffOutcome, diffOptions, diffSpecs } from './diff/index.js';
import * as pact from './integrations/pact/index.js';
import { type PublishOutcome, publishOptions } from './integrations/postman/index.js';
import type { CustomDestination } from './integrations/tms/index.js';
import type { Result } from './model/index.js';

export type { BuiltCollection, CleanupOutcome, LearnOutcome, LearnProgress, Outcome, RunOutcome } from './app/index.js';
export type { ReportOutcome } from './cli/index.js';
export type { Collection } from './collection/index.js';
export { type Diagnostic, type Host, InputError, type Place, ServiceError, type Terminal } from './core/index.js';
export type { DiffOutcome, SpecChange } from './diff/index.js';
export type {
  Deployability,
  PactHandlers,
  PactVerdict,
  PublishedPacts,
  RecordedDeployment,
  VerifyOutcome,
} from './integrations/pact/index.js';
export type { Change, PublishOutcome, Published } from './integrations/postman/index.js';
export type { CustomDestination, Destination, Refusals } from './integrations/tms/index.js';
export { type Journal, ReportFolderError } from './journal/index.js';
export type { Result, Verdict } from './model/index.js';
export type { Coverage } from './report/index.js';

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

export interface LearnOptions extends Given<typeof learnOptions>, Hosted {
  /** Ends the tries after their teardown. What is known by then is written, and there is no closing run. */
  signal?: AbortSignal;
  /** Is called for each request before the closing run. */
  onProgress?(progress: LearnProgress): void;
}

export interface ReportOptions extends Given<typeof reportOptions & typeof pact.verdictOptions>, Hosted, Delivering {
  /** The report folder of a run, or those of all its shards or services. */
  dirs: string[];
  /** Prints to `host.out` what each destination would get, and sends and writes nothing. */
  dryRun?: boolean;
}

export interface CleanupOptions extends Given<typeof cleanupOptions>, Hosted {
  /** The report folders of the runs. */
  dirs: string[];
}

export interface DiffOptions extends Given<typeof diffOptions>, Hosted {
  /** Each is a file, a URL or `git:REV:PATH`. */
  old: string;
  new: string;
}

export interface PublishOptions extends Given<typeof publishOptions>, Hosted {}

export interface VerifyPactsOptions
  extends Given<typeof pact.verifyOptions>, Hosted, Delivering, Pick<RunOptions, 'signal' | 'onResult'> {}

export interface CheckPactsOptions extends Given<typeof pact.checkOptions>, Hosted, Delivering {}

export interface PublishPactsOptions extends Given<typeof pact.publishPactsOptions>, Hosted, Abortable {}

export interface CanIDeployOptions extends Given<typeof pact.canIDeployOptions>, Hosted, Abortable {}

export interface RecordDeploymentOptions extends Given<typeof pact.recordDeploymentOptions>, Hosted, Abortable {}

/** Builds the collection of each API, and writes those that have an `out`. */
export async function build({ host: given, ...options }: BuildOptions = {}): Promise<BuiltCollection[]> {
  const host = silentHost(given);
  return buildCollections(await loadSettings(buildOptions, options, host), host);
}

/** Builds if needed, runs and reports. A failed test is an outcome; bad input throws an `InputError`. */
export async function run(allOptions: RunOptions = {}): Promise<RunOutcome> {
  const { host: given, signal, onResult, destinations, ...options } = allOptions;
  const host = silentHost(given);
  return runAndReport(await loadSettings(runOptions, options, host), host, { signal, onResult, destinations });
}

/** Repairs the requests that the server refuses, writes the repairs as overrides, and runs with them. */
export async function learn({ host: given, signal, onProgress, ...options }: LearnOptions = {}): Promise<LearnOutcome> {
  const host = silentHost(given);
  return learnAndRun(await loadSettings(learnOptions, options, host), host, { signal, onProgress });
}

/** Reports again from journals, and sends no test. */
export async function report(allOptions: ReportOptions): Promise<ReportOutcome> {
  const { host: given, dirs, destinations, dryRun, ...options } = allOptions;
  const host = silentHost(given);
  const [settings] = await loadSettings({ ...reportOptions, ...pact.verdictOptions }, options, host);
  return reportAndPublish({ dirs, into: options.reportDir, destinations, dryRun }, settings, host);
}

/** Deletes what earlier runs have left on the server. What it cannot delete is an outcome. */
export async function cleanup({ host: given, dirs, ...options }: CleanupOptions): Promise<CleanupOutcome> {
  const host = silentHost(given);
  return cleanUpFolders({ dirs }, await loadSettings(cleanupOptions, options, host), host);
}

/** Lists the changes from one spec to another. A break is an outcome; bad input throws an `InputError`. */
export async function diff({ host: given, old, new: now, ...options }: DiffOptions): Promise<DiffOutcome> {
  const host = silentHost(given);
  return diffSpecs({ before: old, after: now }, await loadSettings(diffOptions, options, host), host);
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

/** Verifies pacts against a provider, reports, and publishes the results if the options ask for that. */
export async function verifyPacts(allOptions: VerifyPactsOptions = {}): Promise<pact.VerifyOutcome> {
  const { signal, onResult, destinations, ...options } = allOptions;
  const { apis, host } = await preparePact(pact.verifyOptions, options);
  return pact.verifyPacts(apis, host, { signal, onResult, destinations });
}

/** Compares pacts with the spec, without a server, and reports. */
export async function checkPacts({ destinations, ...options }: CheckPactsOptions = {}): Promise<Outcome> {
  const { apis, host } = await preparePact(pact.checkOptions, options);
  return pact.checkPacts(apis, host, { destinations });
}

/** A pact that did not reach the broker has a `failure`. */
export async function publishPacts({ signal, ...options }: PublishPactsOptions = {}): Promise<pact.PublishedPacts> {
  const { apis, host } = await preparePact(pact.publishPactsOptions, options);
  return pact.publishPacts(apis[0], host, signal);
}

/** Deploy on the answer `yes`, or on `skipped` if you accept a declared breaking change. */
export async function canIDeploy({ signal, ...options }: CanIDeployOptions = {}): Promise<pact.Deployability> {
  const { apis, host } = await preparePact(pact.canIDeployOptions, options);
  return pact.canIDeploy(apis[0], host, signal);
}

/** A deployment that the broker did not record has a `failure`. */
export async function recordDeployment({
  signal,
  ...options
}: RecordDeploymentOptions = {}): Promise<pact.RecordedDeployment> {
  const { apis, host } = await preparePact(pact.recordDeploymentOptions, options);
  return pact.recordDeployment(apis[0], host, signal);
}

/** Runs a command line, without the program's name, in this process. Gives its exit code. */
export function main(argv: string[], host?: Partial<Host>): Promise<number> {
  refuseTelemetry();
  return runCommandLine(argv, silentHost(host));
}
