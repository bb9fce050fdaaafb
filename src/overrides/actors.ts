// An actor as it is written, with its credentials moved into variables.
import { actorVariable, authVariable, carriesCredential, toCredentialKey } from '../auth/index.js';
import { type Json, type JsonObject, mayHoldVariable, variable } from '../core/index.js';
import type { EntryReader } from './entry-reader.js';
import type { NamedActor, UserStep } from './types.js';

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
