import { allVariablesIn, isDynamicVariable, variable } from '../../core/index.js';
import { type Field, type FilledRequest, type HostVariables, isBuiltIn } from '../host.js';

/** A local variable with the `Hidden` ones. The step that restores them may run in another place than this one. */
const HIDDEN_VARIABLE = 'waybill.hidden';

type Hidden = { name: string; value?: unknown }[];

/**
 * Postman fills in variables once more as it sends. A `{{name}}` in a filled request came from a spec or a reply, and
 * must stay text. So the variable of that name is hidden behind a local one whose value is `{{name}}`.
 */
export function hideVariables(variables: HostVariables, request: FilledRequest): void {
  const names = textsOf(request).flatMap(allVariablesIn);
  const builtIn = names.find(isBuiltIn);
  if (builtIn) throw new Error(`Postman would garble the text ${variable(builtIn)} in it`);
  const hidden: Hidden = [];
  for (const name of new Set(names)) {
    const value = variables.get(name);
    if (value === undefined && !isDynamicVariable(name)) continue;
    hidden.push({ name, value });
    variables.setLocal(name, variable(name));
  }
  if (hidden.length > 0) variables.setLocal(HIDDEN_VARIABLE, hidden);
}

/** Makes values local variables until `restoreVariables`. One that is hidden stays so. */
export function lendVariables(variables: HostVariables, values: [name: string, value: unknown][]): void {
  const hidden = [...((variables.get(HIDDEN_VARIABLE) as Hidden | undefined) ?? [])];
  for (const [name, value] of values) {
    if (hidden.some((one) => one.name === name)) continue;
    hidden.push({ name, value: variables.get(name) });
    variables.setLocal(name, value);
  }
  if (hidden.length > 0) variables.setLocal(HIDDEN_VARIABLE, hidden);
}

export function restoreVariables(variables: HostVariables): void {
  const hidden = variables.get(HIDDEN_VARIABLE);
  if (!Array.isArray(hidden)) return;
  variables.unsetLocal(HIDDEN_VARIABLE);
  for (const { name, value } of hidden as Hidden) {
    variables.unsetLocal(name);
    if (variables.get(name) !== value) variables.setLocal(name, value);
  }
}

export function textsOf({ url, headers, body }: FilledRequest): string[] {
  const inFields = (fields: Field[]): string[] => fields.flatMap(({ key, value }) => [key, String(value ?? '')]);
  const inBody = body?.mode === 'raw' ? [body.raw] : inFields(body?.fields ?? []);
  return [url, ...inFields(headers), ...inBody];
}
