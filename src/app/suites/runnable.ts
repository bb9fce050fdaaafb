import { authVariable, credentialsFor, isSecretCredential } from '../../auth/index.js';
import { withValues } from '../../collection/index.js';
import type { Settings, suiteOptions, targetOptions } from '../../config/index.js';
import { type Diagnostic, InputError, type Json, didYouMean, parseDuration } from '../../core/index.js';
import { RABBITMQ_URL, type Skip, describeSkip, operationOf, variablesSetByScripts } from '../../model/index.js';
import { filesByPortableName, requestDriftOf, variablesInCredentials } from '../../overrides/index.js';
import { stepsOf } from '../../plan/index.js';
import type { RunnableSuite, SuiteVariable } from '../../run/index.js';
import { BASE_URL_VARIABLE, MAX_WAIT_VARIABLE, STRICT_VARIABLE } from '../../runtime/index.js';
import { headerSecrets, variableSecrets } from '../../secrets/index.js';
import { missingCredentials, schemesOf } from './credentials.js';
import { inputsOf } from './inputs.js';
import { serverOf, testedServers } from './server.js';
import { brokerVariables } from './test-specs.js';
import type { PreparedSuite } from './types.js';

type TargetSettings = Settings<
  Pick<typeof suiteOptions, 'specHeader' | 'rabbitmqUrl' | 'rabbitmqVhost'> & typeof targetOptions
> & { strict?: boolean; reversible?: boolean; maxWait?: string };

/** What all suites of a run share. */
interface RunData {
  globals: Record<string, Json>;
  /** The columns of the data file. */
  columns: string[];
}

/** Gives a suite its server, variables and credentials, and refuses one that could not test anything. */
export function toRunnable(
  suite: PreparedSuite,
  settings: TargetSettings,
  { globals, columns }: RunData,
): { runnable: RunnableSuite; secrets: string[]; warnings: Diagnostic[] } {
  const { name, loaded, runValues = {} } = suite;
  const credentials = credentialsFor(settings.auth, schemesOf(suite));
  const given = { ...suite.withheld, ...settings.envVar, ...brokerVariables(settings) };
  const variables: Record<string, Json> = {
    ...given,
    ...(settings.strict !== undefined && { [STRICT_VARIABLE]: String(settings.strict) }),
    ...(settings.maxWait !== undefined && { [MAX_WAIT_VARIABLE]: String(parseDuration(settings.maxWait)) }),
  };
  for (const credential of credentials) variables[authVariable(credential)] = credential.value;
  const known = { ...suite.plan.variables, ...runValues, ...globals, ...variables };
  const server = serverOf(suite, settings, known, columns);
  const { baseUrl, collection } = server;
  const own = (suite.environment ?? []).filter(({ key }) => !Object.hasOwn(known, key));
  const ownValues = Object.fromEntries(own.map(({ key, value }) => [key, value]));
  const set = Object.entries({ ...ownValues, ...known }).filter(([, value]) => value !== '');
  const filled = new Set([...set.map(([key]) => key), ...columns]);
  if (baseUrl) filled.add(BASE_URL_VARIABLE);

  const missing = inputsOf(suite).filter(
    ({ name }) => !filled.has(name) && (name === BASE_URL_VARIABLE || !Object.hasOwn(known, name)),
  );
  if (server.isMissing && !missing.some((input) => input.name === BASE_URL_VARIABLE)) {
    missing.unshift({ name: BASE_URL_VARIABLE, place: { file: suite.readFrom ?? name } });
  }
  if (missing.length > 0) throw new InputError(...missing.map((input) => missingInput(input, [...filled], settings)));
  refuseAllSkipped(suite);

  const runnable: RunnableSuite = {
    name,
    collection: withValues(collection, runValues),
    baseUrl: baseUrl?.url,
    variables: toPairs({ ...ownValues, ...variables, ...server.variables }),
    globals: toPairs(globals),
    headers: settings.header,
    reversible: settings.reversible,
    commands: new Map(
      stepsOf(suite.plan).flatMap((step) => (step.kind === 'command' ? [[step.key, step.command]] : [])),
    ),
    ...(loaded && describeSpec(loaded, suite.overlays)),
    overrideFiles: filesByPortableName(suite.overrides),
    requestDrift: loaded && requestDriftOf(suite.overrides, loaded.api),
  };
  const replacedServers = [...new Set(server.replaced?.map((host) => host.server))];
  const supplied = new Set([...filled, ...variablesSetByScripts(stepsOf(suite.plan))]);
  return {
    runnable: { ...runnable, servers: testedServers(suite, runnable, columns), replacedServers },
    secrets: [
      ...settings.secrets,
      ...(baseUrl?.secrets ?? []),
      ...credentials.filter(isSecretCredential).map(({ value }) => value),
      ...headerSecrets(settings.header),
      ...headerSecrets(settings.specHeader),
      ...variableSecrets(runValues),
      ...variableSecrets(
        ownValues,
        own.flatMap(({ key, secret }) => (secret ? [key] : [])),
      ),
      ...variableSecrets(given, [...settings.secretVariables, ...variablesInCredentials(suite.overrides)]),
    ],
    warnings: [...missingCredentials(suite, supplied, Object.keys(settings.header), known), ...(server.warnings ?? [])],
  };
}

function toPairs(variables: Record<string, Json>): SuiteVariable[] {
  // Postman's sandbox cannot be handed a bigint.
  return Object.entries(variables).map(([key, value]) => ({
    key,
    value: typeof value === 'bigint' ? String(value) : value,
  }));
}

function missingInput(
  { name, place }: ReturnType<typeof inputsOf>[number],
  known: string[],
  { apiName }: TargetSettings,
): Diagnostic {
  if (name === BASE_URL_VARIABLE) {
    return {
      code: 'base-url-missing',
      message: `There is no server to test${apiName === undefined ? '' : ` for the API "${apiName}"`}`,
      place,
      hint: 'Pass --base-url URL, or set "baseUrl" in waybill.yaml. The servers of a spec are never a default.',
    };
  }
  if (name === RABBITMQ_URL) {
    const hint = 'Pass --rabbitmq-url http://USER:PASSWORD@HOST:15672, or set WAYBILL_RABBITMQ_URL.';
    return { code: 'variable-unset', message: 'There is no RabbitMQ for this message', place, hint };
  }
  const hint = [didYouMean(name, known), `Pass --env-var ${name}=VALUE, or set it in an environment.`];
  return { code: 'variable-unset', message: `Nothing sets {{${name}}}`, place, hint: hint.filter(Boolean).join(' ') };
}

function refuseAllSkipped({ plan, readFrom, name }: PreparedSuite): void {
  const tests = stepsOf(plan).filter((step) => step.role === 'test' || (step.role === 'setup' && operationOf(step)));
  if (readFrom !== undefined || tests.some(({ skip }) => skip === undefined)) return;
  throw new InputError({
    code: 'nothing-to-run',
    message: `Every operation of ${name} is skipped, so a run would test nothing`,
    hint:
      tests
        .slice(0, 5)
        .map(({ name, skip }) => `${name}: ${describeSkip(skip as Skip)}`)
        .join('\n') || undefined,
  });
}

function describeSpec(
  { api, locate }: NonNullable<PreparedSuite['loaded']>,
  overlays?: string[],
): Pick<RunnableSuite, 'spec' | 'operations' | 'locate'> {
  // Test specs alone have no operation to cover.
  if (api.operations.length === 0) return { locate };
  const operations = api.operations.map(({ key, id, replies, pointer }) => ({
    key,
    id,
    statuses: Object.keys(replies),
    place: locate(pointer),
  }));
  return { spec: { file: locate('#').file, version: api.version, overlays }, operations, locate };
}
