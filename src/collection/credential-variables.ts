import { type Json, isObject, variablesIn } from '../core/index.js';
import { type Plan, stepsOf } from '../plan/index.js';
import { type Scheme, carriesCredential, namesIn } from '../runtime/index.js';
import { membersOf } from '../schema/index.js';
import type { Collection } from './types.js';

/** The captured variables that are sent as credentials, and are therefore secrets whatever their names. */
export function credentialVariables(plan: Plan, schemes: Record<string, Scheme>, handWritten?: Collection): string[] {
  const steps = stepsOf(plan);
  const values = steps
    .flatMap(({ request }) => request.parameters)
    .filter(({ in: place, name }) => {
      if (place === 'path') return false;
      // A query's `pageToken` is no credential.
      return place === 'query'
        ? namesIn(place, schemes).includes(name)
        : carriesCredential(name, namesIn(place, schemes));
    })
    .map(({ value }) => value);
  const names = new Set([...variablesIn(values), ...inCredentialPairs((handWritten ?? null) as Json)]);
  // The set grows as it is walked.
  for (const name of names) for (const inner of variablesIn(plan.variables[name])) names.add(inner);
  const captured = new Set(steps.flatMap(({ captures = [] }) => captures.map(({ variable }) => variable)));
  return [...names].filter((name) => captured.has(name));
}

/** Postman writes both a header and a setting of the Auth tab as `{ key, value }`. */
function inCredentialPairs(node: Json): string[] {
  if (isObject(node) && typeof node['key'] === 'string') {
    return carriesCredential(node['key'], []) ? variablesIn(node['value']) : [];
  }
  return membersOf(node).flatMap(([key, member]) => (key === 'query' ? [] : inCredentialPairs(member)));
}
