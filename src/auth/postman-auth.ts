// The secrets in Postman's own `auth` blocks, which a collection, a folder or a request may have.
import { type Json, type JsonObject, isObject, soleVariable, variablesIn } from '../core/index.js';
import { describesSecret, isDummyPassword, isPlaceholder, isSecretName, loginSecrets } from '../secrets/index.js';

/** The secret attributes of a block's chosen type. They may still hold `{{variables}}`. */
function authSecrets(auth: unknown): string[] {
  const attributes = attributesOf(auth);
  const secrets = Object.entries(attributes).filter(([name]) => isSecretName(name, 'postmanAuth'));
  const key = apiKeyAsUser(auth);
  return key === undefined ? secrets.map(([, value]) => value).filter(Boolean) : [key];
}

/** The user name of a Basic block, if it is really an API key and the password is none. */
export function apiKeyAsUser(auth: unknown): string | undefined {
  if (!isObject(auth) || auth.type !== 'basic') return undefined;
  const { username = '', password = '' } = attributesOf(auth);
  if (username === '' || !isDummyPassword(password)) return undefined;
  const variable = soleVariable(username);
  const isKey = variable === undefined ? loginSecrets(username, password)[0] === username : !describesSecret(variable);
  return isKey ? username : undefined;
}

/** The secret attributes of every block in a collection or a folder. */
function authSecretsIn(node: unknown): string[] {
  if (!isObject(node)) return [];
  const children = [node.request, node.item].flat();
  return [...authSecrets(node.auth), ...children.flatMap(authSecretsIn)];
}

/** The same without placeholders, such as the password `invalid` in a test of a refusal. */
export function authSecretValues(node: unknown): string[] {
  return authSecretsIn(node).filter((secret) => !isPlaceholder(secret));
}

/** The variables that a collection's blocks send as secrets, whatever their names. */
export function authSecretVariables(collection: unknown): string[] {
  return variablesIn(authSecretsIn(collection));
}

/** Collection v2.1 has the attributes as a list of `{ key, value }`, and v2.0 as a map. */
function attributesOf(auth: unknown): Record<string, string> {
  const given = isObject(auth) && typeof auth.type === 'string' ? auth[auth.type] : undefined;
  const toEntry = ({ key, value }: JsonObject): [Json | undefined, Json | undefined] => [key, value];
  const entries = Array.isArray(given) ? given.filter(isObject).map(toEntry) : Object.entries(given ?? {});
  const texts = entries.filter(([, value]) => typeof value === 'string' || typeof value === 'number');
  return Object.fromEntries(texts.map(([key, value]) => [key, String(value)]));
}
