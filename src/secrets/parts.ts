// Which parts of a credential are secrets alone.
import { decodePercent, soleVariable } from '../core/index.js';
import { isDistinctive, tokensIn } from './values.js';

/** What services ask for as the password, when the user name is an API key. */
const DUMMY_PASSWORD = /^(.?|x+|x-oauth-basic|api[-_]?(token|key)|dummy|unused|ignored|none|nopass|any(thing)?)$/i;

/** A secret and the parts of it that are secrets alone: the token of `Bearer x`, the password of `user:password`. */
export function partsOf(secret: string): string[] {
  // A secret that was taken from a URL or a cookie is still encoded.
  const parts = [secret, ...split(secret.trim())].flatMap((part) => [part, decodePercent(part)]);
  // `{{token}}` only points to a secret, and a report must show it where it was left unfilled.
  return [...new Set(parts)].filter((part) => soleVariable(part) === undefined);
}

function split(whole: string): string[] {
  const [, scheme, token] = /^(bearer|basic|token|apikey)\s+(\S+)$/i.exec(whole) ?? [];
  if (scheme && token) {
    const decoded = Buffer.from(token, 'base64').toString();
    const isLogin = /^basic$/i.test(scheme) && decoded.includes(':');
    return [whole, token, ...(isLogin ? split(decoded) : [])];
  }
  // Neither a URL nor JSON is a login.
  const [, user, password = ''] = /^([^:"]*):(?!\/\/)(.*)$/s.exec(whole) ?? [];
  return user === undefined ? [whole] : [whole, ...loginSecrets(user, password)];
}

/** The password of a login, and its user name if that is really an API key. */
export function loginSecrets(user: string, password: string): string[] {
  const isRandom = isDistinctive(user) && !user.includes('@');
  if (isRandom && isDummyPassword(password)) return [user];
  return tokensIn(user).length > 0 ? [user, password] : [password];
}

export function isDummyPassword(password: string): boolean {
  return DUMMY_PASSWORD.test(password);
}
