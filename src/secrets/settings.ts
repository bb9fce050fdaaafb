import { type Host, type Json, isObject } from '../core/index.js';
import { isSecretName } from './fields.js';

const SECRET_WORD =
  /(?:^| )(?:pass|pwd|pw|auth|authorization|bearer|jwt|cookie|session|otp|pin|sig|signature|pat)(?: |$)|token|secret|passw(?:or)?d|passphrase|passcode|credential|(?:api|access|private|license|licence|signing|encryption|master|subscription|app|admin|service|client) ?key/;
/** `tokenUrl` and `passwordMinLength` speak of a secret and are none. */
const ABOUT_A_SECRET =
  / (?:url|uri|endpoint|host|path|file|type|name|user|username|scope|scopes|mode|method|scheme|length|count|limit|ttl|timeout|expiry|enabled|required)$/;

/** Wider than the journal's rule for the fields of a reply: a user's few settings can be masked generously. */
export function looksSecret(name: string): boolean {
  const words = name
    .replace(/([a-z\d])([A-Z])/g, '$1 $2')
    .replace(/[^A-Za-z]+/g, ' ')
    .trim()
    .toLowerCase();
  return SECRET_WORD.test(words) && !ABOUT_A_SECRET.test(words);
}

/** Headers whose value masking would only garble a report. Any other may be a credential. */
const HARMLESS_HEADER =
  /^(?:accept(?:-.+)?|content-(?:type|language|encoding)|user-agent|cache-control|pragma|prefer|connection|host|origin|x-requested-with|(?:.+-)?(?:version|locale|language|timezone|region|env|environment|debug))$/i;

export function headerSecrets(headers: Record<string, string>): string[] {
  return Object.entries(headers).flatMap(([name, value]) => {
    if (!looksSecret(name) && (HARMLESS_HEADER.test(name) || /^(?:true|false|\d{1,5})$/i.test(value))) return [];
    if (/^cookie$/i.test(name)) return value.split(';').map((pair) => pair.slice(pair.indexOf('=') + 1).trim());
    // A server may echo the token of `Bearer token` without its prefix.
    const token = /^[A-Za-z][\w-]* +(\S+)$/.exec(value)?.[1];
    return token && (looksSecret(name) || token.length >= 16) ? [value, token] : [value];
  });
}

/** The values of the `marked` variables and of those with secret-like names, at any depth. */
export function variableSecrets(variables: Record<string, Json>, marked: readonly string[] = []): string[] {
  const collect = (value: Json, isSecret: boolean): string[] => {
    if (Array.isArray(value)) return value.flatMap((item) => collect(item, isSecret));
    if (isObject(value))
      return Object.entries(value).flatMap(([key, item]) => collect(item, isSecret || looksSecret(key)));
    return isSecret && value !== null && typeof value !== 'boolean' ? [String(value)] : [];
  };
  return Object.entries(variables).flatMap(([name, value]) =>
    collect(value, marked.includes(name) || looksSecret(name)),
  );
}

/** A short value, as in `USE_TOKEN=true`, is a setting. */
export function secretsInEnvironment(env: Host['env']): string[] {
  const named = Object.entries(env).filter(([name]) => isSecretName(name) && !/^(OLD)?PWD$/.test(name));
  return named.flatMap(([, value = '']) => (value.length > 5 ? value : []));
}
