import { actorVariable, carriesCredential, credentialNames } from '../../auth/index.js';
import { type Json, isObject, variablesIn } from '../../core/index.js';
import { DEFAULT_ACTOR, capturedVariables, sendsRequest } from '../../model/index.js';
import { variablesInCredentials } from '../../overrides/index.js';
import { type Plan, stepsOf } from '../../plan/index.js';
import type { Scheme } from '../../runtime/index.js';
import { membersOf } from '../../schema/index.js';
import type { Collection } from '../types.js';

/** The captured variables that are sent as credentials, and are therefore secrets whatever their names. */
export function credentialVariables(plan: Plan, schemes: Record<string, Scheme>, handWritten?: Collection): string[] {
  const steps = stepsOf(plan);
  const values = steps
    .filter(sendsRequest)
    .flatMap(({ request }) => request.parameters)
    .filter(({ in: place, name }) => {
      if (place === 'path') return false;
      const declared = credentialNames(place, schemes);
      // In a query only a declared name counts: `pageToken` is no credential.
      return place === 'query' ? declared.includes(name) : carriesCredential(name, declared);
    })
    .map(({ value }) => value);
  const names = new Set([
    ...variablesIn(values),
    ...inCredentialPairs((handWritten ?? null) as Json),
    ...variablesInCredentials({ variables: plan.variables }),
  ]);
  // A variable may refer to others. The loop also visits the names that it adds.
  for (const name of names) for (const inner of variablesIn(plan.variables[name])) names.add(inner);
  const captured = new Set(capturedVariables(steps));
  const actors = new Set(steps.filter(sendsRequest).map(({ actor = DEFAULT_ACTOR }) => actor)).add(DEFAULT_ACTOR);
  const ofAll = [...actors].flatMap((actor) => [...names].map((name) => actorVariable(actor, name)));
  return [...new Set(ofAll)].filter((name) => captured.has(name));
}

/** Postman writes both a header and a setting of the Auth tab as `{ key, value }`. */
function inCredentialPairs(node: Json): string[] {
  if (isObject(node) && typeof node['key'] === 'string') {
    return carriesCredential(node['key'], []) ? variablesIn(node['value']) : [];
  }
  return membersOf(node).flatMap(([key, member]) => (key === 'query' ? [] : inCredentialPairs(member)));
}
