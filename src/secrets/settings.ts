import type { Host } from '../core/index.js';
import { isSecretName } from './names.js';

/** The secrets among the headers that a user adds to every request. */
export function headerSecrets(headers: Record<string, string>): string[] {
  return Object.entries(headers).flatMap(([name, value]) => {
    const isSwitch = /^(?:true|false|\d{1,5})$/i.test(value);
    if (!isSecretName(name, isSwitch ? 'setting' : 'addedHeader')) return [];
    if (/^cookie$/i.test(name)) return value.split(';').map((pair) => pair.slice(pair.indexOf('=') + 1).trim());
    // A server may echo the token of `Bearer token` without its prefix.
    const token = /^[A-Za-z][\w-]* +(\S+)$/.exec(value)?.[1];
    return token && (isSecretName(name, 'setting') || token.length >= 16) ? [value, token] : [value];
  });
}

/** The secrets among the variables of the process. A short value, as in `USE_TOKEN=true`, is only a switch. */
export function secretsInEnvironment(env: Host['env']): string[] {
  const named = Object.entries(env).filter(([name]) => isSecretName(name, 'processVariable'));
  return named.flatMap(([, value = '']) => (value.length > 5 ? value : []));
}
