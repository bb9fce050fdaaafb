// Masks credentials by the name of the header or the field that holds them, whatever their value.
import { unescape } from 'node:querystring';
import { tryParseJson } from '../core/index.js';
import { MASK } from './masker.js';
import { isSecretName } from './names.js';

/** Is called with each credential that is masked. */
type Found = (credential: string) => void;

export function maskHeader(name: string, value: string, found: Found): string {
  function hide(_: string, start: string, credential: string): string {
    found(credential);
    return start + MASK;
  }
  if (/^cookie$/i.test(name)) return value.replace(/((?:^|;)(?:[^=;]*=)?)([^;]+)/g, hide);
  if (/^set-cookie$/i.test(name)) return value.replace(/^((?:[^=;]*=)?)([^;]*)/, hide);
  if (!isSecretName(name, 'parameter') || value === '') return value;
  const scheme = /^(bearer|basic|digest|token|apikey) +(?=\S)/i.exec(value)?.[0] ?? '';
  // A Basic token keeps its prefix, which tells the masker to decode it into a user and a password.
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
const isSecretField = (name: string): boolean => isSecretName(name, 'field');
const isSecretParameter = (name: string): boolean => isSecretName(fromForm(name), 'parameter');

// Patterns, not parsers: a body may be cut or malformed, and must keep its layout.
const SYNTAXES: Syntax[] = [
  // A string in JSON.
  {
    pattern: /("([^"\\\n]{1,80})"\s*:\s*")([^"\\]*(?:\\.[^"\\]*){0,2000})/g,
    isSecret: isSecretField,
    decode: fromJson,
  },
  // The same, in JSON that is itself inside a JSON string.
  { pattern: /(\\"([^"\\\n]{1,80})\\"\s*:\s*\\")([^"\\]+)/g, isSecret: isSecretField },
  // A number in JSON, or one that was already masked by value. The quotes keep the JSON valid.
  { pattern: /("([^"\\\n]{1,80})"\s*:\s*)(\d{4,}|\*{3})(?=\s*[,}])/g, isSecret: isSecretField, mask: `"${MASK}"` },
  // A query or a form.
  {
    pattern: /((?:^|[?&#])([\w.%[\]-]{1,80})=)((?:[^&#\s"<>\\;]|;(?! )){1,8192})/g,
    isSecret: isSecretParameter,
    decode: fromForm,
  },
  // A part of a multipart body.
  { pattern: /(; name="([^"\n]{1,80})"\r\n\r\n)([^\r]+)/g, isSecret: isSecretField },
  // An XML element.
  { pattern: /(<([\w:.-]{1,80})>)([^<]+)(?=<\/)/g, isSecret: isSecretField },
  // The `user:password` of a URL.
  { pattern: /((:\/\/))([^\s/?#"\\]+)(?=@)/g, isSecret: () => true, decode: unescape },
];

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
