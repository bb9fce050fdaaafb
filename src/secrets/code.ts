// The credentials that stand in a script as plain text.
import { maskHeader } from './headers.js';
import { isSecretName } from './names.js';
import { tokensIn } from './values.js';

/** `.set('token', 'x')`, `token = 'x'` and `token: 'x'`. */
const ASSIGNMENT = /(?:\bset\w*\(\s*["'`]([\w.-]{1,80})["'`]\s*,|\b([\w-]{1,80})["']?\s*[:=])\s*(["'`])([^"'`\n]+)\3/g;
/** `{ key: 'X-Api-Key', value: 'x' }`, as a script adds a header. */
const PAIR = /\b(?:key|name)["']?\s*:\s*["'`]([\w.-]{1,80})["'`]\s*,\s*["']?value["']?\s*:\s*(["'`])([^"'`\n]+)\2/g;

/** `inHeader` gives the credentials in a header that the code adds. */
export function secretsInCode(code: string, inHeader = credentialsInHeader): string[] {
  const assigned = [...code.matchAll(ASSIGNMENT)].filter(([, set, name]) => isSecretName(set ?? name ?? '', 'field'));
  const paired = [...code.matchAll(PAIR)].flatMap(([, name = '', , value = '']) => inHeader(name, value));
  const found = [...assigned.map((match) => match[4] ?? ''), ...paired];
  return [...tokensIn(code), ...found.filter((value) => !value.includes('${'))];
}

function credentialsInHeader(name: string, value: string): string[] {
  const found: string[] = [];
  maskHeader(name, value, (credential) => found.push(credential));
  return found;
}
