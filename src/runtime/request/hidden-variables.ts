import { allVariablesIn, isDynamicVariable, variable } from '../../core/index.js';
import { type Field, type FilledRequest, type HostVariables, isBuiltIn } from '../host.js';

/** The names of the hidden variables, each with the value that it had. */
export type HiddenVariables = Map<string, unknown>;

/**
 * Postman fills in variables once more as it sends. A `{{name}}` in a filled request came from a spec or a reply, and
 * must stay text. So the variable of that name is hidden behind a local one whose value is `{{name}}`.
 */
export function hideVariables(variables: HostVariables, request: FilledRequest): HiddenVariables {
  const names = textsOf(request).flatMap(allVariablesIn);
  const builtIn = names.find(isBuiltIn);
  if (builtIn) throw new Error(`Postman would garble the text ${variable(builtIn)} in it`);
  const hidden: HiddenVariables = new Map();
  for (const name of new Set(names)) {
    const value = variables.get(name);
    if (value === undefined && !isDynamicVariable(name)) continue;
    hidden.set(name, value);
    variables.setLocal(name, variable(name));
  }
  return hidden;
}

export function restoreVariables(variables: HostVariables, hidden: HiddenVariables): void {
  for (const [name, value] of hidden) {
    variables.unsetLocal(name);
    if (variables.get(name) !== value) variables.setLocal(name, value);
  }
  hidden.clear();
}

function textsOf({ url, headers, body }: FilledRequest): string[] {
  const inFields = (fields: Field[]): string[] => fields.flatMap(({ key, value }) => [key, String(value ?? '')]);
  const inBody = body?.mode === 'raw' ? [body.raw] : inFields(body?.fields ?? []);
  return [url, ...inFields(headers), ...inBody];
}
