// The variables that carry credentials into a collection: `auth_<scheme>` and `auth_<scheme>_<setting>`.
import type { Actor, CredentialKey, SchemeSetting } from '../model/index.js';

export const AUTH_PREFIX = 'auth_';
const PREFIXES: Record<Actor, string> = { default: AUTH_PREFIX };

export const SCHEME_SETTINGS: SchemeSetting[] = ['client', 'tokenUrl', 'scope'];
/** These are not masked: hiding a scope such as `read` would garble every report. */
const PUBLIC_SETTINGS: SchemeSetting[] = ['tokenUrl', 'scope'];

/** The variable from which a collection's scripts read a credential. */
export function authVariable({ actor, scheme, setting }: CredentialKey): string {
  const name = PREFIXES[actor] + scheme;
  return setting ? `${name}_${setting}` : name;
}

export function isAuthVariable(name: string): boolean {
  return name.startsWith(AUTH_PREFIX);
}

/** The credential that a variable holds, if it is named like one. */
export function parseAuthVariable(name: string): CredentialKey | undefined {
  if (!isAuthVariable(name)) return undefined;
  const rest = name.slice(AUTH_PREFIX.length);
  const setting = SCHEME_SETTINGS.find((one) => rest.endsWith(`_${one}`));
  const scheme = setting ? rest.slice(0, -`_${setting}`.length) : rest;
  return { actor: 'default', scheme, setting };
}

/** Every word of a text that is named like a credential's variable, in a template or in a script. */
export function authVariablesIn(text: string): string[] {
  return text.match(new RegExp(`\\b${AUTH_PREFIX}[\\w.-]+`, 'g')) ?? [];
}

export function isSecretCredential({ setting }: CredentialKey): boolean {
  return setting === undefined || !PUBLIC_SETTINGS.includes(setting);
}

/** Whether a variable ends like a setting that is no secret. A hand-written `auth_scope` does too. */
export function endsInPublicSetting(variable: string): boolean {
  return PUBLIC_SETTINGS.some((setting) => variable.endsWith(`_${setting}`));
}
