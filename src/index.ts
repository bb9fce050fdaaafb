import type { Host } from './base/host.js';
import { refuseTelemetry, silentHost } from './cli/host.js';
import type { Given, Options } from './config/option.js';
import { buildOptions, reportOptions, runOptions } from './config/options.js';
import { type Settings, loadSettings } from './config/settings.js';
import type { Result } from './journal/types.js';
import type { BuiltCollection } from './library/build.js';
import type { PublishOutcome } from './library/publish.js';
import type { Outcome } from './library/report.js';
import type { RunOutcome } from './library/run.js';
import type { Deployability } from './pact/broker/can-i-deploy.js';
import type { RecordedDeployment } from './pact/broker/deployment.js';
import { canIDeployOptions, publishPactsOptions, recordDeploymentOptions } from './pact/broker/options.js';
import type { PublishedPacts } from './pact/broker/publish.js';
import { checkOptions } from './pact/check/options.js';
import { verdictOptions, verifyOptions } from './pact/verify/options.js';
import type { PactVerdict } from './pact/verify/publish.js';
import type { VerifyOutcome } from './pact/verify/verify.js';
import { publishOptions } from './postman/options.js';
import type { CustomDestination } from './tms/custom.js';

export { type Diagnostic, InputError, type Place } from './base/diagnostic.js';
export type { Terminal } from './base/host.js';
export { ServiceError } from './base/http.js';
export type { Collection } from './collection/types.js';
export type { Journal, Verdict } from './journal/types.js';
export type { Destination, Refusals } from './tms/destination.js';
export type { BuiltCollection, CustomDestination, Host, Outcome, PublishOutcome, Result, RunOutcome };
export type { Change, Published } from './postman/types.js';
export type { Coverage } from './report/coverage.js';
export type { PactHandlers } from './pact/verify/handlers.js';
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
  const { buildCollections } = await import('./library/build.js');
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
  const { runAndReport } = await import('./library/run.js');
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
  const { reportAgain } = await import('./library/report.js');
  const [settings] = await loadSettings({ ...reportOptions, ...verdictOptions }, options, host);
  const gateway = settings.publish ? await import('./pact/gateway/verdict.js') : undefined;
  const publishVerdicts = await gateway?.prepareVerdicts(dirs, { ...settings, dryRun }, host);
  const outcome = await reportAgain(dirs, settings, host, options.reportDir, { destinations, dryRun });
  return { ...outcome, pacts: (await publishVerdicts?.()) ?? [] };
}

/** Creates or updates in a Postman workspace. A write that fails is an outcome; bad input throws an `InputError`. */
export async function publish({ host: given, ...options }: PublishOptions = {}): Promise<PublishOutcome> {
  const host = silentHost(given);
  const { publishAll } = await import('./library/publish.js');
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
  return (await import('./pact/verify/verify.js')).verifyPacts(apis, host, { signal, onResult, destinations });
}

/** Compares pacts with the spec, without a server, and reports. */
export async function checkPacts({ destinations, ...options }: CheckPactsOptions = {}): Promise<Outcome> {
  const { apis, host } = await preparePact(checkOptions, options);
  return (await import('./pact/check/check.js')).checkPacts(apis, host, { destinations });
}

/** A pact that did not reach the broker has a `failure`. */
export async function publishPacts({ signal, ...options }: PublishPactsOptions = {}): Promise<PublishedPacts> {
  const { apis, host } = await preparePact(publishPactsOptions, options);
  return (await import('./pact/broker/publish.js')).publishPacts(apis[0], host, signal);
}

/** Deploy on the answer `yes`, or on `skipped` if you accept a declared breaking change. */
export async function canIDeploy({ signal, ...options }: CanIDeployOptions = {}): Promise<Deployability> {
  const { apis, host } = await preparePact(canIDeployOptions, options);
  return (await import('./pact/broker/can-i-deploy.js')).canIDeploy(apis[0], host, signal);
}

/** A deployment that the broker did not record has a `failure`. */
export async function recordDeployment({
  signal,
  ...options
}: RecordDeploymentOptions = {}): Promise<RecordedDeployment> {
  const { apis, host } = await preparePact(recordDeploymentOptions, options);
  return (await import('./pact/broker/deployment.js')).recordDeployment(apis[0], host, signal);
}
