// What must not be uploaded: Postman shares every value with the workspace, even one of type `secret`.
import { endsInPublicSetting, isAuthVariable } from '../../auth/index.js';
import { type Json, VARIABLE, toText } from '../../core/index.js';
import { allFieldsIn, isSecretName, tokensIn, variableSecrets } from '../../secrets/index.js';

/** False for `{{token}}`, `Bearer {{token}}` and `{{user}}:{{password}}`, which only point to a secret. */
export function isLiteral(text: string): boolean {
  return /[^\s:]/.test(text.replace(VARIABLE, '').replace(/^(bearer|basic|token|apikey)\s/i, ''));
}

/** The credentials in a URL, or in the fields of JSON, XML or a form. */
export function credentialsIn(text: string): string[] {
  return [...tokensIn(text), ...allFieldsIn(text).map(({ value }) => value)].filter(isLiteral);
}

export function isSecretVariable(key: string): boolean {
  return isAuthVariable(key) ? !endsInPublicSetting(key) : isSecretName(key, 'upload');
}

/** The secrets in a variable's value. `isMarked`: the variable is declared as a secret, whatever its name. */
export function secretsOfVariable(key: string, value: Json, isMarked: boolean): string[] {
  const whole = isMarked || isSecretVariable(key) ? [toText(value ?? '')] : [];
  const nested = typeof value === 'object' || whole.length > 0 ? variableSecrets({ [key]: value }) : [];
  return [...whole, ...nested, ...credentialsIn(toText(value ?? ''))].filter(isLiteral);
}
