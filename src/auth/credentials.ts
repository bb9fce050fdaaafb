// The credentials that a user gives: by `--auth`, in waybill.yaml, or in variables of the process.
import { InputError, type Place, didYouMean, mayHoldVariable } from '../core/index.js';
import type { Actor, Credential, CredentialKey } from '../model/index.js';
import { SCHEME_SETTINGS } from './variables.js';

/** Starts the name of a variable of the process that gives a credential. There an unknown scheme is no error. */
export const PROCESS_PREFIX = 'WAYBILL_AUTH_';

interface AuthSettings {
  auth: Record<string, string>;
  placeOf(name: 'auth', key: string): Place | undefined;
}

/** Equal for all spellings of one credential: `oauth.tokenUrl`, `oauth_tokenUrl` and `OAUTH_TOKEN_URL`. */
export function credentialId(name: string): string {
  return name.replace(/[^\p{L}\p{N}]/gu, '').toLowerCase();
}

/** Every credential that these schemes can have, under the name that `--auth` takes: `scheme` or `scheme.setting`. */
function possibleCredentials(schemes: string[]): { name: string; key: CredentialKey }[] {
  const actor: Actor = 'default';
  const own = schemes.map((scheme) => ({ name: scheme, key: { actor, scheme } }));
  const settings = schemes.flatMap((scheme) =>
    SCHEME_SETTINGS.map((setting) => ({ name: `${scheme}.${setting}`, key: { actor, scheme, setting } })),
  );
  return [...own, ...settings];
}

/** The variable of the process that gives a scheme's credential: `WAYBILL_AUTH_PET_AUTH` for `petAuth`. */
export function processVariableFor(scheme: string): string {
  const words = scheme.replace(/[A-Z]+/g, '_$&').toUpperCase();
  return (PROCESS_PREFIX + words).replace(/[\W_]+/g, '_');
}

/** The entries of the `auth` setting that belong to these schemes. A later one replaces an earlier one. */
export function credentialsFor(auth: Record<string, string>, schemes: string[]): Credential[] {
  const possible = possibleCredentials(schemes);
  return Object.entries(auth).flatMap(([given, value]) => {
    const isFromProcess = given.startsWith(PROCESS_PREFIX);
    const id = isFromProcess ? credentialId(given.slice(PROCESS_PREFIX.length)) : undefined;
    const meant = possible.filter(({ name }) => name === given || credentialId(name) === id);
    return meant.map(({ key }) => ({ ...key, value }));
  });
}

/** Refuses an entry of `auth` that belongs to none of the schemes of a run, or that no login could send. */
export function checkSchemes(settings: AuthSettings, schemes: string[]): void {
  checkNames(settings, schemes);
  checkParams(settings, schemes);
}

function checkParams({ auth, placeOf }: AuthSettings, schemes: string[]): void {
  for (const [key, value] of Object.entries(auth)) {
    const params = credentialsFor({ [key]: value }, schemes).find(({ setting }) => setting === 'params');
    if (!params || mayHoldVariable(value) || value.split('&').every((pair) => pair.indexOf('=') > 0)) continue;
    throw new InputError({
      code: 'invalid-value',
      message: `--auth: ${params.scheme}.params is not a list of name=value, joined by &`,
      place: placeOf('auth', key),
      hint: 'Write it like this: "realm=staff&tenant=acme". A & inside a value is %26.',
    });
  }
}

function checkNames({ auth, placeOf }: AuthSettings, schemes: string[]): void {
  const known = possibleCredentials(schemes).map(({ name }) => name);
  const key = Object.keys(auth).find((name) => !name.startsWith(PROCESS_PREFIX) && !known.includes(name));
  if (key === undefined) return;
  const nearest = didYouMean(key, known);
  const hasScheme = schemes.some((scheme) => key.startsWith(`${scheme}.`));
  // If a credential with `=` in it was given without its scheme, the key is a part of it and must not be printed.
  const shown = nearest || hasScheme || /^[A-Za-z_.-]{1,24}\d?$/.test(key) ? `"${key}"` : 'of that name';
  const choices = hasScheme
    ? `A scheme's settings are: ${SCHEME_SETTINGS.join(', ')}.`
    : `The schemes are: ${schemes.join(', ')}.`;
  throw new InputError({
    code: 'unknown-scheme',
    message: `--auth: there is no ${hasScheme ? 'setting' : 'security scheme'} ${shown}`,
    place: placeOf('auth', key),
    hint:
      schemes.length === 0
        ? 'None is declared. Send a credential with --header "Name: value" or --env-var name=value.'
        : [nearest, choices].filter(Boolean).join(' '),
  });
}
