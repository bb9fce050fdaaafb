// Masks a credential by the name of the header that holds it, whatever its value.
import { isSecretName } from './names.js';
import { MASK } from './values.js';

/** Is called with each credential that is masked. */
type Found = (credential: string) => void;

export function isSecretHeader(name: string): boolean {
  return /^(set-)?cookie$/i.test(name) || isSecretName(name, 'parameter');
}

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
