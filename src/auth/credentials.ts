import { AUTH_VARIABLE_PREFIX, type Provenance, credentialId } from '../config/index.js';
import { InputError, didYouMean } from '../core/index.js';

/** What may follow `scheme.`, and whether it is a secret. Masking a scope such as `read` would garble every report. */
const SETTINGS: Record<string, boolean> = { client: true, tokenUrl: false, scope: false };

export interface Credential {
  scheme: string;
  setting?: string;
  value: string;
  isSecret: boolean;
}

function slotsOf(schemes: string[]): { key: string; scheme: string; setting?: string }[] {
  return [
    ...schemes.map((scheme) => ({ key: scheme, scheme })),
    ...schemes.flatMap((scheme) =>
      Object.keys(SETTINGS).map((setting) => ({ key: `${scheme}.${setting}`, scheme, setting })),
    ),
  ];
}

/** The entries of `auth` that belong to these schemes, weakest first. */
export function credentialsFor(auth: Record<string, string>, schemes: string[]): Credential[] {
  const slots = slotsOf(schemes);
  return Object.entries(auth).flatMap(([key, value]) => {
    const id = key.startsWith(AUTH_VARIABLE_PREFIX) ? credentialId(key.slice(AUTH_VARIABLE_PREFIX.length)) : undefined;
    return slots
      .filter((slot) => slot.key === key || credentialId(slot.key) === id)
      .map(({ scheme, setting }) => ({ scheme, setting, value, isSecret: SETTINGS[setting ?? ''] ?? true }));
  });
}

/** Refuses an entry of `auth` that belongs to none of the schemes of a run. */
export function checkSchemes(
  { auth, placeOf }: { auth: Record<string, string> } & Provenance,
  schemes: string[],
): void {
  const known = slotsOf(schemes).map(({ key }) => key);
  const key = Object.keys(auth).find((name) => !name.startsWith(AUTH_VARIABLE_PREFIX) && !known.includes(name));
  if (key === undefined) return;
  const nearest = didYouMean(key, known);
  const hasScheme = schemes.some((scheme) => key.startsWith(`${scheme}.`));
  // A credential with `=` in it, given without its scheme, leaves its first part here.
  const shown = nearest || hasScheme || /^[A-Za-z_.-]{1,24}\d?$/.test(key) ? `"${key}"` : 'of that name';
  const choices = hasScheme
    ? `A scheme's settings are: ${Object.keys(SETTINGS).join(', ')}.`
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
