// Credentials that are known by where they stand, whatever their value.
import { unescape } from 'node:querystring';
import { tryParseJson } from '../core/index.js';
import { MASK } from './masker.js';

/** Is told each credential that is masked. */
export type Found = (credential: string) => void;

const SECRET_NAME =
  /(password|passwd|passphrase|pwd|secret|token|jwt|credentials?|authorization|(api|access|secret|private|signing|subscription|auth)key)(confirm(ation)?|hash|value|\d)?$/;
const KEY_NAME = /(^|[-_])(key|auth|sig|signature|session([-_]?id)?|sid|pass)$/i;

/** Whether a field or a variable is named like a credential: `clientSecret`, but not `token_type`. */
export function isSecretName(name: string): boolean {
  return SECRET_NAME.test(name.toLowerCase().replace(/[^a-z\d]/g, ''));
}

/** The same for a header or a query parameter, where a bare `key` is a credential too. */
export function isKeyName(name: string): boolean {
  return isSecretName(name) || (KEY_NAME.test(name) && !/idempotency|cache|sort|partition/i.test(name));
}

export function maskHeader(name: string, value: string, found: Found): string {
  const hide = (_: string, start: string, credential: string): string => (found(credential), start + MASK);
  if (/^cookie$/i.test(name)) return value.replace(/((?:^|;)(?:[^=;]*=)?)([^;]+)/g, hide);
  if (/^set-cookie$/i.test(name)) return value.replace(/^((?:[^=;]*=)?)([^;]*)/, hide);
  if (!isKeyName(name) || value === '') return value;
  const scheme = /^(bearer|basic|digest|token|apikey) +(?=\S)/i.exec(value)?.[0] ?? '';
  // Only a Basic token needs its scheme to be understood.
  found(/^basic/i.test(scheme) ? value : value.slice(scheme.length));
  return scheme + MASK;
}

interface Syntax {
  /** Its groups are all that precedes the value, the name within that, and the value. */
  pattern: RegExp;
  isSecret(name: string): boolean;
  decode?(value: string): string;
  mask?: string;
}

const fromForm = (text: string): string => unescape(text.replaceAll('+', ' '));
const fromJson = (text: string): string => String(tryParseJson(`"${text}"`) ?? text);

// Patterns, not parsers: a body may be cut or malformed, and must keep its layout.
const SYNTAXES: Syntax[] = [
  {
    pattern: /("([^"\\\n]{1,80})"\s*:\s*")([^"\\]*(?:\\.[^"\\]*){0,2000})/g,
    isSecret: isSecretName,
    decode: fromJson,
  },
  { pattern: /(\\"([^"\\\n]{1,80})\\"\s*:\s*\\")([^"\\]+)/g, isSecret: isSecretName },
  { pattern: /("([^"\\\n]{1,80})"\s*:\s*)(\d{4,}|\*{3})(?=\s*[,}])/g, isSecret: isSecretName, mask: `"${MASK}"` },
  {
    pattern: /((?:^|[?&#])([\w.%[\]-]{1,80})=)((?:[^&#\s"<>\\;]|;(?! )){1,8192})/g,
    isSecret: isQueryKey,
    decode: fromForm,
  },
  { pattern: /(; name="([^"\n]{1,80})"\r\n\r\n)([^\r]+)/g, isSecret: isSecretName },
  { pattern: /(<([\w:.-]{1,80})>)([^<]+)(?=<\/)/g, isSecret: isSecretName },
  { pattern: /((:\/\/))([^\s/?#"\\]+)(?=@)/g, isSecret: () => true, decode: unescape },
];

function isQueryKey(name: string): boolean {
  return isKeyName(fromForm(name));
}

/** Masks credential fields of JSON, forms, multipart and XML, and the credentials of URLs. */
export function maskFields(text: string, found: Found): string {
  return SYNTAXES.reduce(
    (masked, { pattern, isSecret, decode, mask = MASK }) =>
      masked.replace(pattern, (whole, start: string, name: string, value: string) => {
        if (value === '' || !isSecret(name)) return whole;
        found(decode?.(value) ?? value);
        return start + mask;
      }),
    text,
  );
}
