// Turns a request into that of an actor. It must hold nothing that logs the default actor in.
import { actorVariable, authVariable, carriesCredential, credentialNames, isAuthVariable } from '../../auth/index.js';
import { allVariablesIn, isDynamicVariable, toText } from '../../core/index.js';
import {
  type Capture,
  DEFAULT_ACTOR,
  type FieldLocation,
  type PlannedParameter,
  type PlannedRequest,
  type SecurityScheme,
} from '../../model/index.js';
import { type NamedActor, PARAMETER_KEYS, type UserStep } from '../../overrides/index.js';
import { isSecretName } from '../../secrets/index.js';
import type { EditedRequest } from './edits.js';
import { isAt } from './values.js';

/** An actor other than the default one, at one point of a run. */
export interface Sender extends NamedActor {
  /** The names for which it has a value of its own. */
  variables: string[];
  /** The names that its login has still to capture. */
  pending: string[];
  /** The security schemes for which it has a credential. */
  schemes: string[];
}

/** The variable that a name stands for in this sender's requests. */
export function variableFor(sender: Sender | undefined, name: string): string {
  return sender?.variables.includes(name) ? actorVariable(sender.name, name) : name;
}

/** Puts what logs an actor in into its own variables. */
export function capturedFor(sender: Sender | undefined, captures: Capture[]): Capture[] {
  if (!sender) return captures;
  const isOwn = (name: string): boolean =>
    isAuthVariable(name) || [...sender.variables, ...sender.pending].includes(name);
  return captures.map((one) =>
    isOwn(one.variable) ? { ...one, variable: actorVariable(sender.name, one.variable) } : one,
  );
}

/** `own` are the edits that were written for this actor, and `wide` the rules that select by a glob. */
export function sentBy(
  sender: Sender,
  edited: EditedRequest,
  { own, wide }: Record<'own' | 'wide', Omit<UserStep, 'operation'>[]>,
  schemes: Record<string, SecurityScheme>,
): EditedRequest {
  const ofDefault = Object.keys(schemes).map((scheme) => authVariable({ actor: DEFAULT_ACTOR, scheme }));

  function isDefaultActors(parameter: PlannedParameter): boolean {
    const { in: part, name, value, overridden } = parameter;
    if (part === 'path') return false;
    const declared = [...credentialNames(part, schemes), ...(part === 'header' ? ['Authorization'] : [])];
    if (!overridden) return declared.some((one) => isAt(parameter, { in: part, keys: [one] }));
    const maps = own.flatMap((edits) => [edits[PARAMETER_KEYS[part]], part === 'header' && edits.request?.headers]);
    const written = maps.flatMap((map) => Object.keys(map || {}));
    if (written.some((one) => isAt(parameter, { in: part, keys: [one] }))) return false;
    const used = allVariablesIn(toText(value));
    if (used.length > 0 && used.every((one) => sender.variables.includes(one) || isDynamicVariable(one))) return false;
    if (used.some((one) => ofDefault.includes(one) && !sender.variables.includes(one))) return true;
    if (part !== 'query') return carriesCredential(name, declared);
    // A `token` in the query of one operation is data, such as that of a page or an invitation.
    const isEverywhere = wide.some(({ query = {} }) => Object.hasOwn(query, name));
    return declared.includes(name) || (isEverywhere && isSecretName(name, 'parameter'));
  }

  const { request, sources } = edited;
  const removed = request.parameters.filter(isDefaultActors);
  const isKept = (location: FieldLocation): boolean => !removed.some((parameter) => isAt(parameter, location));
  return {
    ...edited,
    request: {
      ...request,
      parameters: request.parameters.filter((parameter) => !removed.includes(parameter)),
      security: securityFor(sender, request),
    },
    sources: sources.filter(({ location }) => isKept(location)),
    touched: [...edited.touched, ...removed.map(({ in: part, name }) => ({ in: part, keys: [name] }))],
  };
}

/** If the actor can meet none of the operation's requirements, it sends all that it has: a server may know more. */
function securityFor({ schemes }: Sender, { security }: PlannedRequest): PlannedRequest['security'] {
  const canMeet = (names: string[]): boolean => names.length > 0 && names.every((name) => schemes.includes(name));
  const met = security.filter((requirement) => canMeet(Object.keys(requirement)));
  if (met.length > 0 || schemes.length === 0) return met;
  return [Object.fromEntries(schemes.map((name) => [name, []]))];
}
