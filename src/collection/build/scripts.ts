import { SUBJECT_NAMES, digestOf, stringifyJson, variablesIn } from '../../core/index.js';
import {
  type CodeManifest,
  type Creation,
  type Expectation,
  type PlannedInvariant,
  type PlannedRequest,
  type RequestStep,
  type Serialisation,
  type Step,
  type StepManifest,
  capturesOf,
  describeSkip,
  expectationsOf,
  isHttp,
  operationOf,
  scriptsOf,
  sendsRequest,
  toPortable,
} from '../../model/index.js';
import { guessedIn } from '../../plan/index.js';
import type { ObserveOptions, PrepareOptions, Shared } from '../../runtime/index.js';
import { Code, toLiteral } from '../literal.js';
import { END_OF_CODE, scriptDigest, stepOf, withManifest, writeManifest } from '../manifest.js';
import type { Item, ScriptEvent } from '../types.js';
import { requestsOf } from '../walk.js';
import { readOwn, render } from './render.js';
import { overriddenHeaders } from './request.js';
import { userScripts } from './user-scripts.js';

/** What a step's scripts need to know beyond the step. */
export interface StepContext {
  folder: string;
  section?: StepManifest['section'];
  /** It is the first step of the run. */
  first: boolean;
  operationId?: string;
  styles: Record<string, Serialisation>;
  exposes?: boolean;
  watched?: boolean;
  onlyForTests?: boolean;
}

interface SharedOptions extends Pick<CodeManifest, 'built'> {
  /** The code for RabbitMQ is needed. */
  hasMessages: boolean;
}

/** The script that defines the global `waybill`. */
export function sharedScript(data: Shared, planned: PlannedInvariant[], options: SharedOptions): ScriptEvent {
  return writeSharedScript(stringifyJson(data), planned.map(compileInvariant), options);
}

export function writeSharedScript(
  shared: string,
  compiled: object[],
  { hasMessages, built }: SharedOptions,
): ScriptEvent {
  const bundle = readOwn('#sandbox').trim();
  const rabbitmq = hasMessages ? readOwn('#sandbox/rabbitmq').trim() : '';
  const invariants = compiled.length > 0 ? toLiteral(compiled, '    ', true) : '';
  const build = digestOf(bundle, rabbitmq, shared, invariants).slice(0, 12);
  const frame = { manifest: writeManifest({ part: 'code', built }), end: END_OF_CODE };
  return render('prerequest', 'shared', { ...frame, build, bundle, rabbitmq, shared, invariants });
}

/** For a folder with message steps, in a collection whose shared code may have been written before it had any. */
export function rabbitmqScript(): ScriptEvent {
  const frame = { manifest: writeManifest({ part: 'code' }), end: END_OF_CODE };
  return render('prerequest', 'rabbitmq', { ...frame, rabbitmq: readOwn('#sandbox/rabbitmq').trim() });
}

export function hasMessageSteps(holder: Pick<Item, 'item'>): boolean {
  return requestsOf(holder).some(({ item }) => stepOf(item)?.kind === 'message');
}

/** For a collection that has its shared code already. */
export function invariantsScript(planned: PlannedInvariant[]): ScriptEvent {
  return render('prerequest', 'invariants', {
    manifest: writeManifest({ part: 'invariants' }),
    invariants: toLiteral(planned.map(compileInvariant), '', true),
  });
}

export function observeScript(options: ObserveOptions): ScriptEvent {
  return render('test', 'observe', { manifest: writeManifest({ part: 'observer' }), options });
}

function compileInvariant(planned: PlannedInvariant): object {
  return { ...planned, expectations: planned.expectations.map(compileExpectation) };
}

export function compileExpectation(expectation: Expectation): object {
  const writtenAt = toPortable(expectation.writtenAt);
  if (!('that' in expectation)) return { ...expectation, writtenAt };
  const { source, code, paths, requiredVariables, expectsText } = expectation.that;
  return { that: source, holds: toFunction(code), paths, requiredVariables, expectsText, writtenAt };
}

export function stepScripts(step: Step, context: StepContext): ScriptEvent[] {
  const { section: _, onlyForTests: __, first, exposes, watched, ...place } = context;
  const captures = capturesOf(step).map((capture) => ({ ...capture, writtenAt: toPortable(capture.writtenAt) }));
  const needs = new Set(expectationsOf(step).flatMap(variablesOf));
  for (const { variable } of captures) needs.delete(variable);
  const prepare: PrepareOptions = {
    key: step.key,
    role: step.role === 'test' ? undefined : step.role,
    ...place,
    skip: step.skip && describeSkip(step.skip),
    after: step.after,
    watched: watched || undefined,
    ...optionsOfKind(step),
    ...(sendsRequest(step) && sendingOptions(step)),
    needs: [...needs],
    deferred: [...new Set(scriptsOf(step).prerequest.flatMap(({ sets }) => sets))],
    captures,
    exposes: (exposes && captures.length > 0) || undefined,
  };
  const judge = withoutEmpty(judgeOptions(step));

  const sources = step.sources.flatMap(({ variable, step: maker }) =>
    variable && maker ? [`{{${variable}}} comes from "${maker}"`] : [],
  );
  const cases = Object.entries(step.cases ?? {}).flatMap(([system, ids]) =>
    ids.length > 0 ? [`${system}: ${ids.join(', ')}`] : [],
  );
  const after = render('test', 'judge', { cases, options: Object.keys(judge).length > 0 && judge });
  const options = withoutEmpty(prepare);
  const waits = step.kind === 'cleanup';
  const before = render('prerequest', 'prepare', { first, sources: [...new Set(sources)], options, waits });
  return [withManifest(before, toManifest(step, context, before, after)), after, ...userScripts(step)];
}

function toManifest(step: Step, context: StepContext, prepare: ScriptEvent, judge: ScriptEvent): StepManifest {
  const { folder, section, operationId, onlyForTests } = context;
  const { kind, key, role, origin, writes } = step;
  const operation = operationOf(step);
  const headers = sendsRequest(step) ? overriddenHeaders(step.request) : [];
  const variables = capturesOf(step).map(({ variable, shared }) => ({ variable, shared }));
  const holdsUsersCode = expectationsOf(step).some((one) => 'that' in one);
  return {
    part: 'step',
    kind,
    key,
    formerKey: step.formerKey,
    role,
    origin,
    writes,
    section,
    probe: isHttp(step) ? step.probe : undefined,
    actor: sendsRequest(step) ? step.actor : undefined,
    access: isHttp(step) ? step.access : undefined,
    operation: operation === undefined ? undefined : { key: operation, id: operationId },
    mayIdle: step.after?.some(({ otherwise }) => otherwise === 'idle') || undefined,
    reversible: (writes && !step.irreversible) || undefined,
    onlyForTests: onlyForTests || undefined,
    cleans: step.kind === 'cleanup' ? step.resource : undefined,
    needsCredentials: (sendsRequest(step) && !step.skip && securityOf(step) !== undefined) || undefined,
    captures: variables.length > 0 ? { folder, variables } : undefined,
    overriddenHeaders: headers.length > 0 ? headers : undefined,
    ...guessedIn(step),
    prepareDigest: scriptDigest(prepare),
    judgeDigest: holdsUsersCode ? undefined : scriptDigest(judge),
  };
}

function sendingOptions(step: RequestStep): Partial<PrepareOptions> {
  const { actor, actorVariables, writes, fresh, optional, fallbacks, substitutes, names, read, versions } = step;
  const values = { actorVariables, fresh, optional, fallbacks, substitutes, names };
  return { actor, security: securityOf(step), writes: writes || undefined, ...values, read, versions };
}

function optionsOfKind(step: Step): Partial<PrepareOptions> {
  switch (step.kind) {
    case 'http': {
      const { operation, probe, access, needsCookie, credentials, removes, leaves, undoes, lists, serves } = step;
      const creates = step.creates && { identity: {}, ...withoutEmpty(step.creates) };
      return {
        operation,
        probe,
        access,
        needsCookie,
        credentials,
        creates: creates as Creation,
        removes,
        leaves,
        undoes,
        lists,
        serves,
      };
    }
    case 'message':
      return { rabbit: step.rabbit };
    case 'command':
      return { command: true };
    case 'cleanup':
      return { operation: step.operation, cleans: step.resource, soleKey: step.soleKey, madeBy: step.madeBy };
  }
}

function judgeOptions(step: Step): object {
  const expect = expectationsOf(step).map(compileExpectation);
  if (step.kind === 'message') return { testSpec: step.testSpec, expect };
  if (step.kind !== 'http') return {};
  const { status, testSpec, claim, forAccess, control, retry } = step;
  return { status, statusAt: toPortable(step.statusAt), testSpec, claim, forAccess, control, expect, retry };
}

/** The security alternatives of a request, if any of them names a scheme. */
function securityOf({ request: { security } }: RequestStep): PlannedRequest['security'] | undefined {
  return security.some((alternative) => Object.keys(alternative).length > 0) ? security : undefined;
}

function withoutEmpty(options: object): object {
  const isEmpty = (value: unknown): boolean =>
    value === undefined || (typeof value === 'object' && Object.keys(value ?? {}).length === 0);
  return Object.fromEntries(Object.entries(options).filter(([, value]) => !isEmpty(value)));
}

function variablesOf(expectation: Expectation): string[] {
  if ('that' in expectation) return expectation.that.requiredVariables;
  if ('withinMs' in expectation) return [];
  return variablesIn('schema' in expectation ? expectation.schema : expectation.equals);
}

function toFunction(code: string): Code {
  return new Code(`({ ${SUBJECT_NAMES.join(', ')} }) => (${code})`);
}
