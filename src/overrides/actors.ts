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

export function toActor(
  name: string,
  { text, placeOf }: EntryReader,
  login: UserStep[],
): { actor: NamedActor; variables: JsonObject } {
  const variables: JsonObject = {};
  const credentials: NamedActor['credentials'] = [];
  for (const [written, value] of Object.entries(text('auth') ?? {})) {
    const key = toCredentialKey(name, written);
    credentials.push({ ...key, written });
    variables[authVariable(key)] = value;
  }

  const headers = { ...text('headers') };
  for (const [header, value] of Object.entries(headers)) {
    if (!isWrittenCredential(header, value)) continue;
    const holder = actorVariable(name, `header_${header}_secret`);
    variables[holder] = value;
    headers[header] = variable(holder);
  }
  return { actor: { name, placeOf, credentials, headers, login }, variables };
}

function isWrittenCredential(header: string, value: Json): boolean {
  return typeof value === 'string' && !mayHoldVariable(value) && carriesCredential(header, []);
}

/** A credential such as `user:password` is a secret only after its colon. */
export function secretPartOf(credential: Json | undefined): string {
  const text = toText(credential ?? '');
  // An API key may stand as the user, with no password.
  return text.replace(new RegExp(`^(${VARIABLE_PATTERN}|[^:{])*:`), '') || text;
}

/** The variables that credentials refer to. They hold secrets, whatever their names. */
export function variablesInCredentials({ variables, actors = [] }: Overrides): string[] {
  const isCredential = ([name]: [string, Json]): boolean => isAuthVariable(name) && !endsInPublicSetting(name);
  const ofSchemes = Object.entries(variables)
    .filter(isCredential)
    .map(([, value]) => secretPartOf(value));
  const headers = actors.flatMap((actor) => Object.entries(actor.headers ?? {}));
  const ofHeaders = headers.filter(([name]) => carriesCredential(name, [])).map(([, value]) => value);
  return variablesIn([...ofSchemes, ...ofHeaders]);
}
