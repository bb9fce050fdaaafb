// The variables that carry credentials into a collection: `auth_<scheme>` and `auth_<scheme>_<setting>`.
// Those of another actor than the default one start with `<actor>.`.
import { type Actor, type CredentialKey, DEFAULT_ACTOR, type SchemeSetting } from '../model/index.js';

export const AUTH_PREFIX = 'auth_';
const AUTH_VARIABLE = new RegExp(`^(?:([^.]+)\\.)??${AUTH_PREFIX}(.*)`, 's');

export const SCHEME_SETTINGS: SchemeSetting[] = [
  'client',
  'tokenUrl',
  'scope',
  'audience',
  'resource',
  'params',
  'clientId',
  'clientSecret',
];
/** These are not masked: hiding a scope such as `read` would garble every report. */
const PUBLIC_SETTINGS: SchemeSetting[] = ['tokenUrl', 'scope', 'audience', 'resource', 'clientId'];

/** The variable that holds an actor's own value for a name. */
export function actorVariable(actor: Actor, name: string): string {
  return actor === DEFAULT_ACTOR ? name : `${actor}.${name}`;
}

/** The credential that `scheme` or `scheme.setting` names. */
export function toCredentialKey(actor: Actor, written: string): CredentialKey {
  return { actor, ...splitSetting(written, '.') };
}

function splitSetting(name: string, separator: string): Omit<CredentialKey, 'actor'> {
  const setting = SCHEME_SETTINGS.find((one) => name.endsWith(separator + one));
  return { scheme: setting ? name.slice(0, -(separator + setting).length) : name, setting };
}

/** The variable from which a collection's scripts read a credential. */
export function authVariable({ actor, scheme, setting }: CredentialKey): string {
  const name = actorVariable(actor, AUTH_PREFIX + scheme);
  return setting ? `${name}_${setting}` : name;
}

export function isAuthVariable(name: string): boolean {
  return AUTH_VARIABLE.test(name);
}

/** The credential that a variable holds, if it is named like one. */
export function parseAuthVariable(name: string): CredentialKey | undefined {
  const [, actor = DEFAULT_ACTOR, rest] = AUTH_VARIABLE.exec(name) ?? [];
  return rest === undefined ? undefined : { actor, ...splitSetting(rest, '_') };
}

/** Whether a variable holds the own credential of one of these schemes, whose name may end like a setting. */
export function isSchemeVariable(name: string, schemes: string[]): boolean {
  const [, , rest] = AUTH_VARIABLE.exec(name) ?? [];
  return rest !== undefined && schemes.includes(rest);
}

/** The schemes of a built collection, which has a variable for each. So `auth_my_scope` is a setting only beside `auth_my`. */
export function schemesAmong(variables: string[]): string[] {
  const names = variables.filter((name) => name.startsWith(AUTH_PREFIX)).map((name) => name.slice(AUTH_PREFIX.length));
  return names.filter((name) => {
    const { scheme, setting } = splitSetting(name, '_');
    return setting === undefined || !names.includes(scheme);
  });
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
