import { AUTH_PREFIX } from '../model/index.js';
import { isKeyName, isSecretName } from '../secrets/index.js';

/** The settings of a security scheme that are no credential. */
const PUBLIC_SETTING = /_(\w*url|scopes?|audience|client_?id|user(name)?)$/i;

type Variable = { key: string; value: unknown; secret?: boolean };

interface SuiteValues {
  collection: { variable?: { key?: string; value?: unknown; type?: string }[] };
  variables?: Variable[];
  globals?: Variable[];
  headers?: Record<string, string>;
}

/** The values of a suite that are marked as secret, or named like a credential. */
export function secretsOf(suite: SuiteValues): string[] {
  const own = (suite.collection.variable ?? []).map(({ key = '', value, type }) => ({
    key,
    value,
    secret: type === 'secret',
  }));
  const variables = [...own, ...(suite.globals ?? []), ...(suite.variables ?? [])].filter(
    ({ key, secret }) => secret || isSecretName(key) || (key.startsWith(AUTH_PREFIX) && !PUBLIC_SETTING.test(key)),
  );
  const headers = Object.entries(suite.headers ?? {}).filter(([name]) => isKeyName(name));
  return [...variables.map(({ value }) => value), ...headers.map(([, value]) => value)]
    .filter((value) => ['string', 'number', 'bigint'].includes(typeof value))
    .map(String);
}
