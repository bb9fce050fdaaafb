import { GENERAL_SCHEMES, authVariable, clientCredentialKey, credentialPlace } from '../../auth/index.js';
import { escapeComponent, soleVariable, toText } from '../../core/index.js';
import { type Credential, type CredentialKey, DEFAULT_ACTOR } from '../../model/index.js';
import { own } from '../../schema/index.js';
import { isNamed } from '../host.js';
import type { Scheme } from '../types.js';
import type { MissingVariable, VariableValues } from '../values.js';
import type { Draft } from './draft.js';
import { escapeCookie, escapeHeader, toBase64 } from './escape.js';

/** A security scheme that a request uses, with the credential for it. */
export interface Authentication {
  scheme: Scheme;
  scopes: string[];
  credential: Credential;
}

/** A scheme that a request asks for, and what the run has for it. */
interface Requirement {
  scheme: Scheme;
  scopes: string[];
  credential?: Credential;
  missing: MissingVariable[];
  isWritten: boolean;
}

/** Reads a credential from its variable. If a step should have captured it, `missing` names that step. */
export function readCredential(
  values: VariableValues,
  key: CredentialKey,
): { credential?: Credential; missing: MissingVariable[] } {
  const name = authVariable(key);
  const { value, missing } = values.tryFill(() => values.get(name));
  // If another actor went without its credential, it would pass each test of a refusal.
  if (key.actor !== DEFAULT_ACTOR && !toText(value ?? ''))
    return { missing: missing.length > 0 ? missing : [{ variable: name }] };
  const found = (text: string): Credential | undefined => (text ? { ...key, value: text } : undefined);
  if (value !== undefined) return { credential: found(toText(value ?? '')), missing: [] };
  const uncaptured = missing.filter(({ step }) => step !== undefined);
  const stored = values.stored(name);
  // A password may hold braces that name no variable.
  const isPlain = uncaptured.length === 0 && typeof stored === 'string' && soleVariable(stored) === undefined;
  return { credential: isPlain ? found(stored) : undefined, missing: uncaptured };
}

/** Takes the first alternative of `security` that is complete. Failing that, the first that has any credential. */
export function chooseCredentials(
  security: Record<string, string[]>[],
  schemes: Record<string, Scheme>,
  draft: Draft,
  values: VariableValues,
  actor = DEFAULT_ACTOR,
): Authentication[] {
  function toRequirement([name, scopes]: [string, string[]]): Requirement[] {
    const scheme = own(schemes, name) ?? own(GENERAL_SCHEMES, name);
    if (!scheme) return [];
    const key: CredentialKey = { actor, scheme: name };
    const given = readCredential(values, key);
    const client = clientCredentialKey(scheme, key, (one) => !!readCredential(values, one).credential);
    const credential = given.credential ?? (client && readCredential(values, client).credential);
    return [{ scheme, scopes, credential, missing: given.missing, isWritten: isWritten(draft, scheme) }];
  }

  const alternatives = security.map((alternative) => Object.entries(alternative).flatMap(toRequirement));
  const complete = alternatives.find(
    (needed) => needed.length > 0 && needed.every((one) => one.isWritten || one.credential),
  );
  if (!complete && alternatives.every((needed) => needed.length > 0)) {
    values.missing.push(...alternatives.flat().flatMap((one) => (one.isWritten ? [] : one.missing)));
  }
  const chosen = complete ?? alternatives.find((needed) => needed.some((one) => one.credential)) ?? [];
  return chosen
    .filter((one) => !one.isWritten)
    .flatMap(({ scheme, scopes, credential }) => (credential ? [{ scheme, scopes, credential }] : []));
}

/**
 * Whether an override, a `--header` or an edit in Postman has put the credential into the request. That one is kept.
 */
function isWritten(draft: Draft, scheme: Scheme): boolean {
  const place = credentialPlace(scheme);
  return draft[place.in].some(isNamed(place.in === 'query' ? escapeComponent(place.name) : place.name));
}

/** Returns the secret as it is sent. */
export function addCredential(draft: Draft, scheme: Scheme, secret: string): string {
  if (isWritten(draft, scheme)) return secret;
  if (scheme.type === 'apiKey') {
    const escape = { header: escapeHeader, query: escapeComponent, cookie: escapeCookie }[scheme.in];
    draft[scheme.in].push({ key: escape(scheme.name), value: escape(secret) });
    return secret;
  }
  const prefix = prefixOf(scheme);
  const hasPrefix = secret.toLowerCase().startsWith(`${prefix.toLowerCase()} `);
  let token = hasPrefix ? secret.slice(prefix.length + 1) : secret;
  const isEncoded = hasPrefix && !secret.includes(':');
  if (scheme.type === 'basic' && !isEncoded) token = toBase64(secret.includes(':') ? secret : `${secret}:`);
  draft.header.push({ key: 'Authorization', value: escapeHeader(`${prefix} ${token}`) });
  return token;
}

function prefixOf(scheme: Scheme): string {
  if (scheme.type === 'basic') return 'Basic';
  return scheme.type === 'bearer' ? scheme.prefix : 'Bearer';
}
