// What a value alone tells about being a secret.
import { isSecretName } from './names.js';
import { type Reading, type Span, traceBack } from './reading.js';

export const MASK = '***';
/** A secret of this length is masked inside other words too. */
export const UNMISTAKABLE = 8;

const TOKEN_FORMS = [
  /\beyJ[\w-]{8,}\.[\w-]{8,}\.[\w-]*/,
  /\b(?:PMAK-|[sr]k_(?:live|test)_|gh[opsu]_|github_pat_|glpat-|xox[abp]-)[\w-]{8,}/,
  // Whoever has the URL of a chat's webhook can post there.
  /(?<=hooks\.slack\.com\/(?:services|workflows|triggers)\/|discord(?:app)?\.com\/api\/webhooks\/)[\w/-]{16,}/,
  /-----BEGIN [A-Z ]*PRIVATE KEY-----[^-]+/,
  /(?<=\bBearer )(?=[\w.~+/-]*\d)[\w.~+/-]{8,}=*/,
];
const TOKEN = new RegExp(TOKEN_FORMS.map(({ source }) => source).join('|'), 'g');
/** Unlike the form above, this also matches a token whose end was cut off with its body. */
const JWT_START = /(?<![\w-])eyJ[\w-]{8,}\.[\w.-]{3,}/g;

/** What a sample, a test of a refusal or a revoked credential holds in place of a secret. */
const PLACEHOLDER =
  /^(string|number|integer|boolean|object|example|sample|undefined|null|none|true|false|deleted|expired|invalid|wrong|required|password|secret|token)$/i;
const LONGEST_PLACEHOLDER = 12;
const SHORTEST_LEARNED = 6;

/** The credentials in a text that are known by their form, under any name. */
export function tokensIn(text: string): string[] {
  return text.match(TOKEN) ?? [];
}

export function jwtsIn(reading: Reading): Span[] {
  const matches = reading.text.includes('eyJ') ? [...reading.text.matchAll(JWT_START)] : [];
  return matches.map(({ 0: jwt, index }) => traceBack(reading, { start: index, end: index + jwt.length }));
}

/** Whether the value of a credential field should be masked everywhere else too. Ordinary words should not. */
export function isWorthLearning(value: string): boolean {
  if (value.length < SHORTEST_LEARNED || value.includes(MASK)) return false;
  if (value.length > LONGEST_PLACEHOLDER) return true;
  const isWord = isPlaceholder(value) || (/^[a-z_ ]+$/i.test(value) && isSecretName(value, 'field'));
  return !isWord;
}

export function isPlaceholder(value: string): boolean {
  return PLACEHOLDER.test(value);
}

/** Whether a secret is too unusual to occur in a text by chance, as a word or a number could. */
export function isDistinctive(secret: string): boolean {
  if (secret.length >= 16) return true;
  return secret.length >= UNMISTAKABLE && /[a-z]/i.test(secret) && /[^a-z_ ]/i.test(secret);
}
