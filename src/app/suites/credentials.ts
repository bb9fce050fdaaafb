import {
  authFlag,
  authVariable,
  authVariablesIn,
  deliversCredential,
  parseAuthVariable,
  schemesAmong,
} from '../../auth/index.js';
import { isBuilt } from '../../collection/index.js';
import { type Diagnostic, stringifyJson } from '../../core/index.js';
import {
  type CredentialKey,
  type RequestStep,
  type SecurityScheme,
  capturedVariables,
  operationOf,
  sendsRequest,
} from '../../model/index.js';
import { stepsOf } from '../../plan/index.js';
import type { PreparedSuite } from './types.js';

/** The names that `--auth` takes. Without a spec, the collection's `auth_` variables tell them. */
export function schemesOf({ loaded, collection }: PreparedSuite): string[] {
  if (loaded) return Object.keys(loaded.api.securitySchemes);
  if (isBuilt(collection)) return schemesAmong((collection.variable ?? []).map(({ key = '' }) => key));
  const names = authVariablesIn(stringifyJson(collection));
  return [...new Set(names.flatMap((name) => parseAuthVariable(name)?.scheme ?? []))];
}

/** One warning for all the operations that would be sent without the credentials that their spec demands. */
export function missingCredentials(
  { plan, loaded }: PreparedSuite,
  variables: Set<string>,
  headers: string[],
): Diagnostic[] {
  const schemes = loaded?.api.securitySchemes ?? {};
  const steps = stepsOf(plan)
    .filter(sendsRequest)
    .filter(({ skip }) => !skip);
  const captured = capturedVariables(steps);
  const known = new Set([...variables, ...captured, ...Object.keys(plan.variables)]);

  function lacks(step: RequestStep, name: string): boolean {
    const scheme = schemes[name];
    const key: CredentialKey = { actor: 'default', scheme: name };
    const isGiven = known.has(authVariable(key)) || known.has(authVariable({ ...key, setting: 'client' }));
    if (!scheme || isGiven) return false;
    const sent = [...headers, ...step.request.parameters.filter((one) => one.overridden).map((one) => one.name)];
    return !sent.some((one) => deliversCredential(one, scheme));
  }

  const lacking = steps.flatMap((step) => {
    const alternatives = step.request.security.map((all) => Object.keys(all).filter((name) => lacks(step, name)));
    const [fewest = []] = alternatives.toSorted((a, b) => a.length - b.length);
    return fewest.length > 0 ? [{ operation: operationOf(step) ?? step.key, schemes: fewest }] : [];
  });
  const count = new Set(lacking.map(({ operation }) => operation)).size;
  if (count === 0) return [];
  const names = [...new Set(lacking.flatMap((step) => step.schemes))];
  const flags = names.map((name) => authFlag(name, schemes[name] as SecurityScheme));
  return [
    {
      code: 'credentials-missing',
      message: `${count} ${count === 1 ? 'operation needs' : 'operations need'} credentials that were not given`,
      hint: `Pass ${flags.join(' ')}`,
    },
  ];
}
