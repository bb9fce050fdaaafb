import { isSecretName } from '../secrets/index.js';
import { isAuthVariable } from './variables.js';

type Variable = { key: string; value: unknown; secret?: boolean };

interface SuiteValues {
  collection: { variable?: { key?: string; value?: unknown; type?: string }[] };
  variables?: Variable[];
  globals?: Variable[];
  headers?: Record<string, string>;
}

/** The values of a suite that are marked as secret, or named like a credential. */
export function suiteSecrets(suite: SuiteValues): string[] {
  const own = (suite.collection.variable ?? []).map(({ key = '', value, type }) => ({
    key,
    value,
    secret: type === 'secret',
  }));
  const variables = [...own, ...(suite.globals ?? []), ...(suite.variables ?? [])].filter(
    ({ key, secret }) => secret || isSecretName(key, isAuthVariable(key) ? 'authVariable' : 'field'),
  );
  const headers = Object.entries(suite.headers ?? {}).filter(([name]) => isSecretName(name, 'parameter'));
  return [...variables.map(({ value }) => value), ...headers.map(([, value]) => value)]
    .filter((value) => ['string', 'number', 'bigint'].includes(typeof value))
    .map(String);
}
