// An actor as it is written, with its credentials moved into variables.
import {
  actorVariable,
  authVariable,
  carriesCredential,
  endsInPublicSetting,
  isAuthVariable,
  toCredentialKey,
} from '../auth/index.js';
import {
  type Json,
  type JsonObject,
  VARIABLE_PATTERN,
  mayHoldVariable,
  toText,
  variable,
  variablesIn,
} from '../core/index.js';
import type { EntryReader } from './entry-reader.js';
import type { NamedActor, Overrides, UserStep } from './types.js';

interface ActorWithVariables {
  actor: NamedActor;
  variables: JsonObject;
}

export function toActor(name: string, { text, placeOf }: EntryReader, login: UserStep[]): ActorWithVariables {
  const variables: JsonObject = {};
  const credentials: NamedActor['credentials'] = [];
  for (const [written, value] of Object.entries(text('auth') ?? {})) {
    const key = toCredentialKey(name, written);
    credentials.push({ ...key, written });
    variables[authVariable(key)] = value;
  }
  const actor = { name, placeOf, credentials, headers: text('headers'), login };
  const hidden = hideHeaders(actor, []);
  return { actor: hidden.actor, variables: { ...variables, ...hidden.variables } };
}

/** Only the spec tells that a header such as `X-Who` logs in. `declared` are the headers of its schemes. */
export function withDeclaredHeaders(overrides: Overrides, declared: string[]): Overrides {
  const hidden = (overrides.actors ?? []).map((actor) => hideHeaders(actor, declared));
  const variables = Object.assign({}, overrides.variables, ...hidden.map((one) => one.variables)) as JsonObject;
  return { ...overrides, actors: hidden.map(({ actor }) => actor), variables };
}

/** Moves each credential that is written out in a header into a variable. */
function hideHeaders(actor: Omit<NamedActor, 'credentialHeaders'>, declared: string[]): ActorWithVariables {
  const variables: JsonObject = {};
  const headers = { ...actor.headers };
  const credentialHeaders = Object.keys(headers).filter((header) => carriesCredential(header, declared));
  for (const header of credentialHeaders) {
    const value = headers[header];
    if (typeof value !== 'string' || mayHoldVariable(value)) continue;
    const holder = actorVariable(actor.name, `header_${header}_secret`);
    variables[holder] = value;
    headers[header] = variable(holder);
  }
  return { actor: { ...actor, headers, credentialHeaders }, variables };
}

/** A credential such as `user:password` is a secret only after its colon. */
export function secretPartOf(credential: Json | undefined): string {
  const text = toText(credential ?? '');
  // An API key may stand as the user, with no password.
  return text.replace(new RegExp(`^(${VARIABLE_PATTERN}|[^:{])*:`), '') || text;
}

/** The variables that credentials refer to. They hold secrets, whatever their names. */
export function variablesInCredentials({ variables, actors = [] }: Pick<Overrides, 'variables' | 'actors'>): string[] {
  const isCredential = ([name]: [string, Json]): boolean => isAuthVariable(name) && !endsInPublicSetting(name);
  const ofSchemes = Object.entries(variables)
    .filter(isCredential)
    .map(([, value]) => secretPartOf(value));
  const ofHeaders = actors.flatMap(({ headers, credentialHeaders }) =>
    credentialHeaders.map((name) => headers?.[name] ?? ''),
  );
  return variablesIn([...ofSchemes, ...ofHeaders]);
}
