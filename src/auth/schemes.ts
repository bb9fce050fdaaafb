// For each type of security scheme: where its credential goes, and how to ask a user for it.
import { printable, shellWord } from '../core/index.js';
import { type CredentialKey, DEFAULT_ACTOR, type SecurityScheme } from '../model/index.js';
import { isSecretName } from '../secrets/index.js';

type RequestPart = 'header' | 'query' | 'cookie';

export function credentialPlace(scheme: SecurityScheme): { in: RequestPart; name: string } {
  return scheme.type === 'apiKey' ? scheme : { in: 'header', name: 'Authorization' };
}

/** The names under which these schemes put a credential into one part of a request. */
export function credentialNames(part: RequestPart, schemes: Record<string, SecurityScheme>): string[] {
  const places = Object.values(schemes).map(credentialPlace);
  return places.filter((place) => place.in === part).map(({ name }) => name);
}

/** Whether a header or a parameter of this name can deliver the scheme's credential. */
export function deliversCredential(name: string, scheme: SecurityScheme): boolean {
  const place = credentialPlace(scheme);
  return isSameName(name, place.name) || (place.in === 'cookie' && isSameName(name, 'Cookie'));
}

/** Whether a header or a cookie may log a request in. A server may take one that its spec has not `declared`. */
export function carriesCredential(name: string, declared: string[]): boolean {
  return isSecretName(name, 'login') || declared.some((other) => isSameName(name, other));
}

function isSameName(one: string, other: string): boolean {
  return one.toLowerCase() === other.toLowerCase();
}

/** The setting that stands in for a scheme's own credential, where a client can log in without a user. */
export function clientCredentialKey(
  scheme: SecurityScheme,
  key: CredentialKey,
  isSet: (key: CredentialKey) => boolean,
): CredentialKey | undefined {
  if (scheme.type === 'apiKey' || scheme.type === 'basic') return undefined;
  if (scheme.type === 'bearer' || scheme.clientCredentials === undefined) {
    const isForUsers = scheme.type === 'oauth2' && scheme.password !== undefined;
    const hasUrl = [key.actor, DEFAULT_ACTOR].some((actor) => isSet({ ...key, actor, setting: 'tokenUrl' }));
    if (isForUsers || !hasUrl) return undefined;
  }
  if (isSet({ ...key, setting: 'client' })) return { ...key, setting: 'client' };
  const isWhole = isSet({ ...key, setting: 'clientId' }) && isSet({ ...key, setting: 'clientSecret' });
  return isWhole ? { ...key, setting: 'clientSecret' } : undefined;
}

/** What belongs in the scheme's variable, in Markdown. */
export function credentialHelp(scheme: SecurityScheme): string {
  if (scheme.type === 'apiKey') return 'the API key';
  if (scheme.type === 'basic') return '`user:password`';
  if (scheme.type === 'bearer') return 'the token';
  const logins = [scheme.clientCredentials && '`client_id:client_secret`', scheme.password && '`user:password`'];
  return ['an access token', ...logins.filter(Boolean)].join(', or ');
}

/** The flag that gives the scheme's credential, with a placeholder for its value. */
export function authFlag(name: string, scheme: SecurityScheme): string {
  return `--auth ${shellWord(printable(name))}=${placeholderFor(scheme)}`;
}

export function placeholderFor(scheme: SecurityScheme): string {
  if (scheme.type === 'apiKey') return 'KEY';
  if (scheme.type === 'basic') return 'USER:PASSWORD';
  if (scheme.type === 'bearer') return 'TOKEN';
  if (scheme.clientCredentials) return 'CLIENT_ID:SECRET';
  return scheme.password ? 'USER:PASSWORD' : 'TOKEN';
}
