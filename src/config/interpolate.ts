import { type Host, InputError, type Json, type Place, mapStrings } from '../core/index.js';
import { looksSecret } from '../secrets/index.js';

const REFERENCE = /\$(\$?)\{([A-Za-z_]\w*)(?::-([^}]*))?\}/g;

/** Fills in `${NAME}` and `${NAME:-fallback}`; `$${NAME}` stays text. `secrets` are the values that look like one. */
export function interpolate(raw: Json, env: Host['env'], place?: Place): { value: Json; secrets: string[] } {
  const secrets: string[] = [];
  const fill = (reference: string, escape: string, name: string, fallback?: string): string => {
    if (escape) return reference.slice(1);
    const value = Object.hasOwn(env, name) ? env[name] : undefined;
    if (value && looksSecret(name)) secrets.push(value);
    if (value) return value;
    if (fallback !== undefined) return fallback;
    throw new InputError({
      code: 'variable-unset',
      message: `The environment variable ${name} is ${value === '' ? 'empty' : 'not set'}`,
      place,
      hint: `Set it, or give a fallback: \${${name}:-value}`,
    });
  };
  return { value: mapStrings(raw, (text) => text.replace(REFERENCE, fill)), secrets };
}
