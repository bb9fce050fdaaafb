// What the overrides leave for the user to set.
import { authVariable, clientCredentialKey, deliversCredential } from '../auth/index.js';
import { type Json, isAbsolute, remembered, splitUrl, startsWithVariable, variablesIn } from '../core/index.js';
import {
  type CredentialKey,
  DEFAULT_ACTOR,
  type RequestStep,
  type SecurityScheme,
  capturedVariables,
  sendsRequest,
} from '../model/index.js';
import { BASE_URL_VARIABLE } from '../runtime/index.js';
import { type Plan, stepsOf } from './types.js';

const HALVES_OF_CLIENT = ['clientId', 'clientSecret'] as const;

/** What a run has besides its plan. */
export interface Supplied {
  variables?: Record<string, Json>;
  /** The headers that a step gets from elsewhere. */
  headersOf?(step: RequestStep): string[];
}

/** A scheme that has no credential, and the variables that would give it one. */
interface LackingScheme {
  scheme: string;
  variables: string[];
}

/** A step that no set of credentials is complete for. */
interface LackingStep {
  step: RequestStep;
  /** What each of its security requirements lacks. One is empty if the step may be sent without credentials. */
  alternatives: LackingScheme[][];
}

/** Gives, for a variable, those that must still be set for it to have a value: itself, some that it refers to, or none. */
export function createUnsetFinder(plan: Plan, { variables }: Supplied = {}): (name: string) => string[] {
  const captured = new Set(capturedVariables(stepsOf(plan).filter(({ skip }) => !skip)));
  const values = { ...plan.variables, ...variables };
  // The plan has refused variables that are defined by each other.
  return function unsetIn(name): string[] {
    if (captured.has(name)) return [];
    if (!Object.hasOwn(values, name) || values[name] === '') return [name];
    return values[name] === plan.variables[name] ? variablesIn(values[name]).flatMap(unsetIn) : [];
  };
}

/** The steps of the default actor that ask for credentials, and would be sent without. */
export function lackingCredentials(
  plan: Plan,
  schemes: Record<string, SecurityScheme>,
  supplied: Supplied = {},
): LackingStep[] {
  const unsetIn = createUnsetFinder(plan, supplied);
  const isSet = (key: CredentialKey): boolean => unsetIn(authVariable(key)).length === 0;

  /** Goes on with what the user has begun: a credential that refers to a variable, or half of a client. */
  function keyToAskFor(scheme: SecurityScheme, key: CredentialKey): CredentialKey {
    const client: CredentialKey = { ...key, setting: 'client' };
    const written = [key, client].find((one) => plan.variables[authVariable(one)] && !isSet(one));
    const half = HALVES_OF_CLIENT.find((setting) =>
      clientCredentialKey(scheme, key, (one) => one.setting === setting || isSet(one)),
    );
    return written ?? { ...key, setting: half };
  }

  /** Empty if the run has the scheme's credential. */
  const unsetScheme = remembered((name): LackingScheme[] => {
    const scheme = schemes[name];
    const key: CredentialKey = { actor: DEFAULT_ACTOR, scheme: name };
    if (!scheme || isSet(key) || clientCredentialKey(scheme, key, isSet)) return [];
    return [{ scheme: name, variables: unsetIn(authVariable(keyToAskFor(scheme, key))) }];
  });

  function lacking(step: RequestStep, name: string): LackingScheme[] {
    const scheme = schemes[name];
    const overridden = step.request.parameters.filter((one) => one.overridden).map((one) => one.name);
    const sent = [...overridden, ...(supplied.headersOf?.(step) ?? [])];
    return scheme && sent.some((one) => deliversCredential(one, scheme)) ? [] : unsetScheme(name);
  }

  const sent = stepsOf(plan)
    .filter(sendsRequest)
    .filter(({ skip, actor }) => !skip && actor === undefined);
  return sent.flatMap((step) => {
    const required = step.request.security.map((all) => Object.keys(all));
    const alternatives = required.map((names) => names.flatMap((name) => lacking(step, name)));
    const isServed = required.some((names, at) => names.length > 0 && alternatives[at]?.length === 0);
    return isServed || required.flat().length === 0 ? [] : [{ step, alternatives }];
  });
}

export function setsBaseUrl(plan: Plan): boolean {
  return Object.hasOwn(plan.variables, BASE_URL_VARIABLE) || discoveryServer(plan) !== undefined;
}

/** The server that Setup asks first, if Setup captures the base URL before any step needs it. */
export function discoveryServer({ setup }: Plan): string | undefined {
  const steps = setup.filter(sendsRequest).filter(({ skip }) => !skip);
  const captor = steps.findIndex((step) => capturedVariables([step]).includes(BASE_URL_VARIABLE));
  const urls = steps.slice(0, captor + 1).map(({ request }) => request.url);
  const isWhole = (url: string): boolean => isAbsolute(url) || startsWithVariable(url);
  const [first] = urls;
  if (first === undefined || !urls.every(isWhole) || variablesIn(urls).includes(BASE_URL_VARIABLE)) return undefined;
  return isAbsolute(first) ? splitUrl(first).origin.replace(/\/\/.*@/, '//') : first.replace(/[/?].*/s, '');
}
