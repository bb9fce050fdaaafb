// Prepares an API's collections and environment for Postman, without their secrets.
import {
  authSecretVariables,
  authVariable,
  credentialsFor,
  isSchemeVariable,
  isSecretCredential,
} from '../auth/index.js';
import { isBuilt } from '../collection/index.js';
import { readBaseUrl } from '../config/index.js';
import { type Diagnostic, type Host, type Json, mayHoldVariable, stringifyJson } from '../core/index.js';
import {
  type PublishSettings,
  type Shareable,
  secretsOfVariable,
  toApiShape,
  toValues,
  withoutCredentials,
} from '../integrations/postman/index.js';
import { variablesInCredentials } from '../overrides/index.js';
import { commandWarnings, uploadWarnings } from '../plan/index.js';
import { BASE_URL_VARIABLE } from '../runtime/index.js';
import { headerSecrets } from '../secrets/index.js';
import { type PreparedSuite, inputsOf, prepareSuites, schemesOf, toMonitored } from './suites/index.js';

/** In a .env file, these are settings of waybill and no variables of a collection. */
const OWN_SETTING = /^(WAYBILL_|POSTMAN_API_)/;

export async function toShareable(settings: PublishSettings, host: Host, apiKey: string): Promise<Shareable> {
  // Here the workspace is where the collections go, not where they come from.
  const prepared = await prepareSuites({ ...settings, workspace: undefined }, host.cwd, { env: host.env });
  const schemes = prepared.flatMap(schemesOf);
  const given = variablesOf(prepared, { ...settings, baseUrl: undefined }, schemes);
  const monitored = settings.monitor === undefined ? undefined : toMonitored(prepared, settings, given);
  const suites = monitored?.suites ?? prepared;
  const variables = { ...variablesOf(prepared, settings, schemes), ...monitored?.variables };
  // In a hand-written collection, `auth_scope` is more likely a setting than the credential of a scheme `scope`.
  const declared = prepared.filter(({ loaded, collection }) => loaded ?? isBuilt(collection)).flatMap(schemesOf);
  const marked = [
    ...Object.keys(variables).filter((name) => isSchemeVariable(name, declared)),
    ...credentialsFor(settings.auth, schemes).filter(isSecretCredential).map(authVariable),
    ...settings.secretVariables,
    ...suites.flatMap(({ withheld, overrides }) => [...Object.keys(withheld), ...variablesInCredentials(overrides)]),
    ...suites.flatMap(({ collection }) => authSecretVariables(collection)),
  ];
  const known = [
    apiKey,
    ...settings.secrets,
    ...headerSecrets(settings.specHeader),
    ...Object.entries(variables).flatMap(([key, value]) => secretsOfVariable(key, value, marked.includes(key))),
  ];
  const cleaned = suites.map(({ collection, overrides, readFrom }) =>
    withoutCredentials(toApiShape(collection), { known, overrides: stringifyJson(overrides), file: readFrom }),
  );

  const values = toValues(variables, marked, known);
  const name = environmentNameOf(settings, values.length > 0 ? suites[0]?.collection.info.name : undefined);
  return {
    collections: cleaned.map(({ collection }) => collection),
    environment: name === undefined ? undefined : { name, values },
    schemes,
    warnings: [
      ...[...suites, ...cleaned].flatMap(({ warnings }) => warnings),
      ...suites.flatMap(({ plan }) => [...commandWarnings(plan), ...uploadWarnings(plan)]),
      ...differenceWarnings(suites, settings, variables),
      ...(name === undefined ? unpublished(settings) : []),
    ],
  };
}

/** A monitor needs the server and the variables even when no environment was chosen. Each API has its own server. */
function environmentNameOf(
  { environmentName, apiName, monitor }: PublishSettings,
  fallback?: string,
): string | undefined {
  if (environmentName === undefined) return monitor === undefined ? undefined : fallback;
  return apiName === undefined ? environmentName : `${environmentName} (${apiName})`;
}

function variablesOf(suites: PreparedSuite[], settings: PublishSettings, schemes: string[]): Record<string, Json> {
  const { baseUrl, envVar, auth } = settings;
  // A collection's own `baseUrl` variable is not checked as a URL: it may be a bare host, or refer to other variables.
  const isChecked = baseUrl !== undefined && (baseUrl !== envVar[BASE_URL_VARIABLE] || !suites[0]?.readFrom);
  const url = isChecked && !mayHoldVariable(baseUrl) ? readBaseUrl(baseUrl, settings.placeOf('baseUrl')).url : baseUrl;
  return Object.fromEntries([
    ...suites.flatMap(({ runValues, withheld }) => Object.entries({ ...runValues, ...withheld })),
    ...Object.entries(envVar).filter(([key]) => !OWN_SETTING.test(key)),
    ...(url === undefined ? [] : [[BASE_URL_VARIABLE, url]]),
    ...credentialsFor(auth, schemes).map((one) => [authVariable(one), one.value]),
  ]) as Record<string, Json>;
}

/** Says why a run in Postman would differ from `waybill run`. */
function differenceWarnings(
  suites: PreparedSuite[],
  { header, monitor }: PublishSettings,
  variables: object,
): Diagnostic[] {
  const needed = monitor === undefined ? [] : suites.flatMap(inputsOf).map(({ name }) => name);
  const unset = [...new Set(needed)].filter((name) => !Object.hasOwn(variables, name));
  return [
    ...Object.keys(header).map((name) => ({
      code: 'header-not-published',
      message: `The header ${name} is added by \`waybill run\`, and a run in Postman will not send it`,
      hint: 'Set it in an overrides file, with a {{variable}} for its value.',
    })),
    ...unset.map((name) => ({
      code: 'monitor-variable-unset',
      message: `The monitor needs {{${name}}}, which nothing here sets`,
      hint: 'Publish an environment that has it, with -e, or set it in Postman.',
    })),
  ];
}

/** Warns of values that were given by flag and have no environment to go into. Those of waybill.yaml are for `run`. */
function unpublished({ baseUrl, envVar, placeOf }: PublishSettings): Diagnostic[] {
  const names = Object.keys(envVar).filter((name) => !placeOf('envVar', name));
  if (baseUrl !== undefined && !placeOf('baseUrl')) names.unshift(BASE_URL_VARIABLE);
  if (names.length === 0) return [];
  const message = `Without an environment, these values are not published: ${[...new Set(names)].join(', ')}`;
  return [{ code: 'values-not-published', message, hint: 'Name one with -e.' }];
}
