import { authVariable, credentialHelp } from '../../auth/index.js';
import { type Json, isObject, toText, valueAt } from '../../core/index.js';
import { DEFAULT_ACTOR, RABBITMQ_URL, type RequestStep } from '../../model/index.js';
import type { Api } from '../../openapi/index.js';
import { type Plan, createUnsetFinder, lackingCredentials, discoveryServer } from '../../plan/index.js';
import { BASE_URL_VARIABLE } from '../../runtime/index.js';
import { stepOf } from '../manifest.js';
import type { Collection } from '../types.js';
import { requestsOf } from '../walk.js';

const BROKER_HELP = "RabbitMQ's management API, with the user and the password";

/** The variables that every collection has, each with what belongs in it. */
function usualVariables(api: Api): Map<string, string> {
  return new Map([
    [BASE_URL_VARIABLE, 'the server to test, with its base path'],
    ...Object.entries(api.securitySchemes).map(
      ([name, scheme]) => [authVariable({ actor: DEFAULT_ACTOR, scheme: name }), credentialHelp(scheme)] as const,
    ),
  ]);
}

/** The empty variables that a run fills. One that a step captures stays, since they also tell the names of the schemes. */
export function placeholders(plan: Plan, api: Api): { key: string; value: ''; description: string }[] {
  const unsetIn = createUnsetFinder(plan);
  const isCaptured = (key: string): boolean =>
    key === BASE_URL_VARIABLE ? discoveryServer(plan) !== undefined : unsetIn(key).length === 0;
  return [...usualVariables(api)].map(([key, help]) => ({
    key,
    value: '',
    description: isCaptured(key) ? 'A step captures it. Leave it empty.' : help,
  }));
}

/** The collection's front page: how to run it, then the spec's own words. */
export function describeCollection(plan: Plan, api: Api, withheld: string[], edited?: Collection): string {
  const ofWithheld = withheld.map(
    (name) => [name, 'a secret of the overrides, which this file does not hold'] as const,
  );
  const help = new Map([...ofWithheld, ...usualVariables(api), [RABBITMQ_URL, BROKER_HELP]]);
  const lines = variablesToSet(plan, api, withheld, edited).map(
    (name) => `- \`${name}\`: ${help.get(name) ?? 'named in the overrides'}`,
  );
  const source = api.operations.length > 0 ? `version ${api.version} of the spec` : 'a test spec';
  const task =
    lines.length > 0
      ? 'Set these variables in an environment, then run the whole collection:'
      : 'Run the whole collection.';
  return [`Built by waybill from ${source}. ${task}`, lines.join('\n'), api.description].filter(Boolean).join('\n\n');
}

function variablesToSet(plan: Plan, api: Api, withheld: string[], edited?: Collection): string[] {
  // A withheld credential is asked for by its own name, and not along with its alternatives.
  const supplied = {
    variables: Object.fromEntries(withheld.map((name) => [name, true])),
    headersOf: edited && headersIn(edited),
  };
  const forServer = Object.hasOwn(plan.variables, BASE_URL_VARIABLE)
    ? createUnsetFinder(plan, supplied)(BASE_URL_VARIABLE)
    : [BASE_URL_VARIABLE].filter(() => discoveryServer(plan) === undefined);
  const lacking = lackingCredentials(plan, api.securitySchemes, supplied).flatMap((one) => one.alternatives.flat());
  const schemes = Object.keys(api.securitySchemes);
  const forSchemes = schemes.flatMap((name) => lacking.find(({ scheme }) => scheme === name)?.variables ?? []);
  return [...new Set([...plan.inputs.map(({ name }) => name), ...forServer, ...forSchemes, ...withheld])];
}

/** Writes the front page anew, since target rules may have given requests their credentials. One that they changed stays. */
export function withEditsDescribed(edited: Collection, plan: Plan, api: Api, withheld: string[]): Collection {
  if (edited.info.description !== describeCollection(plan, api, withheld)) return edited;
  return { ...edited, info: { ...edited.info, description: describeCollection(plan, api, withheld, edited) } };
}

/** Gives the headers that a step has in a collection. Its plan does not know those that target rules have set. */
export function headersIn(collection: Collection): (step: RequestStep) => string[] {
  const items = new Map(requestsOf(collection).map(({ item }) => [stepOf(item)?.key, item]));
  return ({ key }) => {
    const header = valueAt((items.get(key) ?? null) as Json, ['request', 'header']);
    const sent = (Array.isArray(header) ? header : []).filter(isObject).filter(({ disabled }) => !disabled);
    return sent.map((one) => toText(one.key ?? ''));
  };
}
