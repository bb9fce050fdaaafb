import { isSecretName, storedSecrets } from '../secrets/index.js';
import { authSecretVariables, authSecretValues } from './postman-auth.js';
import { isAuthVariable } from './variables.js';

type Variable = { key: string; value: unknown; secret?: boolean };

interface SuiteValues {
  collection: { variable?: { key?: string; value?: unknown; type?: string }[] };
  variables?: Variable[];
  globals?: Variable[];
  headers?: Record<string, string>;
  /** Of the data file. */
  rows?: Record<string, unknown>[];
}

/** The values of a suite that are marked as secret, named like a credential, or sent as one by an `auth` block. */
export function suiteSecrets({
  collection,
  globals = [],
  variables = [],
  headers = {},
  rows = [],
}: SuiteValues): string[] {
  const own = (collection.variable ?? []).map(({ key = '', value, type }) => ({
    key,
    value,
    secret: type === 'secret',
  }));
  const sent = authSecretVariables(collection);
  const inVariables = [...own, ...globals, ...variables].flatMap(({ key, value, secret }) => {
    const isMarked = secret || (isAuthVariable(key) && isSecretName(key, 'authVariable'));
    return storedSecrets({ [key]: value }, isMarked ? [key] : sent);
  });
  const inHeaders = Object.entries(headers).filter(([name]) => isSecretName(name, 'parameter'));
  return [
    ...inVariables,
    ...rows.flatMap((row) => storedSecrets(row, sent)),
    ...authSecretValues(collection),
    ...inHeaders.map(([, value]) => value),
  ];
}
