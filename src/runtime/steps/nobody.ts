// An actor that went as nobody would pass each test of a refusal.
import { actorVariable, carriesCredential, credentialNames, isAuthVariable } from '../../auth/index.js';
import { variablesIn } from '../../core/index.js';
import type { RuntimeHost } from '../host.js';
import type { State } from '../state.js';
import type { PrepareOptions, Scheme } from '../types.js';
import type { VariableValues } from '../values.js';

/** Why the server could not tell who sends this step, if it could not. The request must still have its variables. */
export function whyNobody(
  { actor, actorVariables = [], credentials, needsCookie }: PrepareOptions,
  host: RuntimeHost,
  schemes: Record<string, Scheme>,
  values: VariableValues,
  { cookies = [] }: State,
): string | undefined {
  if (actor === undefined || credentials) return undefined;
  const { headers } = host.request();
  const declared = credentialNames('header', schemes);
  const inHeaders = headers.filter(({ key }) => carriesCredential(key, declared)).map(({ value }) => value);
  const ofSchemes = actorVariables.filter(isAuthVariable).map((name) => values.stored(actorVariable(actor, name)));
  const templates = [...inHeaders, ...ofSchemes].filter((one) => typeof one === 'string');
  // In CI, a secret that is not defined comes as an empty text.
  const empty = variablesIn(templates).find((name) => values.peek(name) === '');
  if (empty !== undefined) return `the variable ${empty} is empty, and a credential of ${actor} needs it`;

  const isKnown = !needsCookie || inHeaders.length > 0 || cookies.some((cookie) => cookie.actor === actor);
  if (isKnown) return undefined;
  return `the login of ${actor} gave it no cookie, and no credential that this request sends; capture auth_<scheme> there, or give the actor \`headers\``;
}
