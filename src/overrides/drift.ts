import { plainKeys } from '../core/index.js';
import type { FieldLocation, ParameterPlace, RequestDrift } from '../model/index.js';
import type { Api } from '../openapi/index.js';
import { selectOperations } from './select.js';
import { type OperationRule, type Overrides, PARAMETER_KEYS } from './types.js';

/** The `drift` entries of all rules. Undefined if there is none. */
export function requestDriftOf({ rules }: Overrides, { operations }: Api): RequestDrift[] | undefined {
  const all = rules.flatMap((rule) =>
    Object.entries(rule.drift ?? {}).flatMap(([place, kind]) => {
      const location = parseLocation(place);
      if (!location) return [];
      const value = kind === 'allowed' ? valueFor(rule, location, place) : undefined;
      const selected = rule.operation.flatMap((selector) => selectOperations(selector, operations).operations);
      return selected.map(({ key }) => ({ operation: key, location, kind, value }));
    }),
  );
  return all.length > 0 ? all : undefined;
}

function parseLocation(place: string): FieldLocation | undefined {
  const [, part, name = ''] = /^(path|query|header|cookie)\.(.*)/s.exec(place) ?? [];
  if (part) return { in: part as ParameterPlace, keys: [name] };
  const keys = plainKeys(place);
  return keys && { in: 'body', keys };
}

function valueFor(rule: OperationRule, { in: part, keys }: FieldLocation, place: string): RequestDrift['value'] {
  return part === 'body' ? rule.body?.[place] : rule[PARAMETER_KEYS[part]]?.[String(keys[0])];
}
