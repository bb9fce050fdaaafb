// What must not be uploaded: Postman shares every value with the workspace, even one of type `secret`.
import { type Json, VARIABLE, toText } from '../../core/index.js';
import { AUTH_PREFIX } from '../../model/index.js';
import { isKeyName, maskFields, variableSecrets } from '../../secrets/index.js';

/** Credentials that are known by their form. */
const TOKEN_FORMS = [
  /\beyJ[\w-]{8,}\.[\w-]{8,}\.[\w-]*/,
  /\b(?:PMAK-|[sr]k_(?:live|test)_|gh[opsu]_|github_pat_|glpat-|xox[abp]-)[\w-]{8,}/,
  // Whoever has the URL of a chat's webhook can post there.
  /(?<=hooks\.slack\.com\/(?:services|workflows|triggers)\/|discord(?:app)?\.com\/api\/webhooks\/)[\w/-]{16,}/,
  /-----BEGIN [A-Z ]*PRIVATE KEY-----[^-]+/,
  /(?<=\bBearer )(?=[\w.~+/-]*\d)[\w.~+/-]{8,}=*/,
];
const TOKEN = new RegExp(TOKEN_FORMS.map(({ source }) => source).join('|'), 'g');

/** False for `{{token}}`, `Bearer {{token}}` and `{{user}}:{{password}}`, which only point to a secret. */
export function isLiteral(text: string): boolean {
  return /[^\s:]/.test(text.replace(VARIABLE, '').replace(/^(bearer|basic|token|apikey)\s/i, ''));
}

export function tokensIn(text: string): string[] {
  return text.match(TOKEN) ?? [];
}

/** The credentials in a URL, or in the fields of JSON, XML or a form. */
export function credentialsIn(text: string): string[] {
  const found = tokensIn(text);
  maskFields(text, (credential) => found.push(credential));
  return found.filter(isLiteral);
}

export function isSecretVariable(key: string): boolean {
  if (key.startsWith(AUTH_PREFIX)) return !/_(tokenUrl|scope)$/.test(key);
  return isKeyName(key) || variableSecrets({ [key]: key }).length > 0;
}

/** The secrets in a variable's value. `isMarked`: its origin says that it is one. */
export function secretsIn(key: string, value: Json, isMarked: boolean): string[] {
  const whole = isMarked || isSecretVariable(key) ? [toText(value ?? '')] : [];
  const nested = typeof value === 'object' ? variableSecrets({ [key]: value }) : [];
  return [...whole, ...nested, ...credentialsIn(toText(value ?? ''))].filter(isLiteral);
}

/** Whether a text that holds this secret must hold it as one, and not as a word or a number. */
export function isUnmistakable(secret: string): boolean {
  return secret.length >= 16 || (secret.length >= 8 && /[a-z]/i.test(secret) && /[^a-z_ ]/i.test(secret));
}
