// What the name of a list or a map says about its members.
import { type SecretPolicy, describesSecret, isSecretName } from './names.js';

/**
 * - `secret`: a secret, as under `password`.
 * - `several`: a list or a map of secrets, as under `tokens`.
 * - `suspect`: a field of a record that has a secret's name, as `credentials.a`. It may be an ordinary word.
 */
export type Secrecy = 'plain' | 'secret' | 'several' | 'suspect';

const PLURAL = /^(.*(?:token|secret|passw(?:or)?d|key))(?:s|[-_]?(?:list|map))$/i;

/** Not `user`: in `tokens: { admin, user }` that is a role. */
export function isUserName(name: string): boolean {
  return /^(user[-_]?name|login|e-?mail)$/i.test(name);
}

/** The secrecy of a member, from that of its list or map and from its index or name. */
export function secrecyOf(outer: Secrecy, key: string | number, policy: SecretPolicy): Secrecy {
  if (typeof key === 'number') return outer === 'several' ? 'secret' : outer;
  const singular = PLURAL.exec(key)?.[1];
  if (singular && isSecretName(singular, policy)) return 'several';
  if (isSecretName(key, policy)) return 'secret';
  if (outer === 'several') return isUserName(key) ? 'plain' : 'secret';
  return outer === 'plain' || describesSecret(key) ? 'plain' : 'suspect';
}

export function secrecyAt(keys: readonly (string | number)[], policy: SecretPolicy): Secrecy {
  return keys.reduce<Secrecy>((outer, key) => secrecyOf(outer, key, policy), 'plain');
}
