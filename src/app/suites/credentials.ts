import {
  authFlag,
  authVariablesIn,
  carriesCredential,
  isSchemeVariable,
  isSecretCredential,
  parseAuthVariable,
  schemesAmong,
} from '../../auth/index.js';
import { buildOf, headersIn, isBuilt } from '../../collection/index.js';
import { type Diagnostic, type Json, shellWord, stringifyJson } from '../../core/index.js';
import { type RequestStep, type SecurityScheme, capturedVariables, operationOf } from '../../model/index.js';
import { lackingCredentials, stepsOf } from '../../plan/index.js';
import type { PreparedSuite } from './types.js';

/** The names that `--auth` takes. Without a spec, the collection's `auth_` variables tell them. */
export function schemesOf({ loaded, collection }: PreparedSuite): string[] {
  if (loaded) return Object.keys(loaded.api.securitySchemes);
  if (isBuilt(collection)) return schemesAmong((collection.variable ?? []).map(({ key = '' }) => key));
  const names = authVariablesIn(stringifyJson(collection));
  return [...new Set(names.flatMap((name) => parseAuthVariable(name)?.scheme ?? []))];
}

/**
 * One warning for all the operations that would be sent without the credentials that their spec demands.
 * `filled` names the variables that have a value, and `values` holds those that are known before the run.
 */
export function missingCredentials(
  suite: PreparedSuite,
  filled: Set<string>,
  headers: string[],
  values: Record<string, Json>,
): Diagnostic[] {
  const schemes = suite.loaded?.api.securitySchemes ?? {};
  const variables = Object.fromEntries([...filled].map((name) => [name, values[name] || true]));
  const edited = suite.overrides.targets.length > 0 ? headersIn(suite.collection) : () => [];
  const headersOf = (step: RequestStep): string[] => [...headers, ...edited(step)];
  const lacking = lackingCredentials(suite.plan, schemes, { variables, headersOf }).flatMap(
    ({ step, alternatives }) => {
      const [fewest = []] = alternatives.toSorted((a, b) => a.length - b.length);
      return fewest.map((one) => ({ ...one, operation: operationOf(step) ?? step.key }));
    },
  );
  const count = new Set(lacking.map(({ operation }) => operation)).size;
  if (count === 0) return withheldCredentials(suite, filled, headers);
  const flags = lacking.flatMap(({ scheme, variables: unset }) =>
    unset.map((name) =>
      isSchemeVariable(name, [scheme]) ? authFlag(scheme, schemes[scheme] as SecurityScheme) : variableFlag(name),
    ),
  );
  return [
    {
      code: 'credentials-missing',
      message: `${count} ${count === 1 ? 'operation needs' : 'operations need'} credentials that were not given`,
      hint: `Pass ${[...new Set(flags)].join(' ')}`,
    },
  ];
}

/** For a built collection that runs without the overrides that held its credentials, and with no others. */
function withheldCredentials(
  { collection, plan }: PreparedSuite,
  filled: Set<string>,
  headers: string[],
): Diagnostic[] {
  const withheld = buildOf(collection)?.credentials ?? [];
  const keys = [...filled, ...capturedVariables(stepsOf(plan))].flatMap((name) => parseAuthVariable(name) ?? []);
  const hasCredential = keys.some(isSecretCredential) || headers.some((name) => carriesCredential(name, []));
  const unset = withheld.filter((name) => !filled.has(name));
  if (hasCredential || unset.length === 0) return [];
  const message = 'The credentials of the overrides were kept out of this collection, and none were given';
  return [{ code: 'credentials-missing', message, hint: `Pass ${unset.map(variableFlag).join(' ')}` }];
}

function variableFlag(name: string): string {
  return `--env-var ${shellWord(name)}=VALUE`;
}
