import { resolve } from 'node:path';
import { credentialNames, isAuthVariable, isSchemeVariable } from '../../auth/index.js';
import { type Json, VARIABLE, mayHoldVariable } from '../../core/index.js';
import { RABBITMQ_URL } from '../../model/index.js';
import type { Api } from '../../openapi/index.js';
import { loadOverrides, secretPartOf, variablesInCredentials, withDeclaredHeaders } from '../../overrides/index.js';
import { variableSecrets } from '../../secrets/index.js';
import { brokerVariables } from './test-specs.js';
import type { PlannedSuite, SuiteSettings } from './types.js';

/** Loads the overrides. Variables that hold a secret are `withheld`: a run gets them, the collection does not. */
export async function readOverrides(
  settings: Pick<SuiteSettings, 'overrides' | 'workingDir'> & Parameters<typeof brokerVariables>[0],
  cwd: string,
  api?: Api,
): Promise<Pick<PlannedSuite, 'overrides' | 'withheld'>> {
  const loaded = await loadOverrides(settings.overrides ?? [], cwd, resolve(cwd, settings.workingDir ?? ''));
  const overrides = withDeclaredHeaders(loaded, credentialNames('header', api?.securitySchemes ?? {}));
  const entries = Object.entries({ ...overrides.variables, ...brokerVariables(settings) });
  const schemes = Object.keys(api?.securitySchemes ?? {});
  const ofSchemes = entries.map(([name]) => name).filter((name) => isSchemeVariable(name, schemes));
  const marked = [...ofSchemes, ...variablesInCredentials(overrides)];
  const isWrittenOut = (name: string, secret: string): boolean => {
    const part = isAuthVariable(name) ? secretPartOf(secret) : secret;
    return part !== '' && part.search(VARIABLE) < 0;
  };
  const isWithheld = ([name, value]: [string, Json]): boolean =>
    (name === RABBITMQ_URL && !mayHoldVariable(String(value))) ||
    variableSecrets({ [name]: value }, marked).some((secret) => isWrittenOut(name, secret));
  return {
    overrides: { ...overrides, variables: Object.fromEntries(entries.filter((entry) => !isWithheld(entry))) },
    withheld: Object.fromEntries(entries.filter(isWithheld)),
  };
}
