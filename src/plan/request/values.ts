// Reading and writing one place of a planned request.
import { type Json, type Keys, valueAt, variablesIn } from '../../core/index.js';
import type { ParameterPlace, PlannedParameter, PlannedRequest } from '../../model/index.js';
import type { Operation } from '../../openapi/index.js';
import { withValue, without } from '../../overrides/index.js';

export interface Spot {
  in: ParameterPlace | 'body';
  /** A place in the body, or just a parameter's name. */
  keys: Keys;
}

export function isAt(parameter: { in: string; name: string }, { in: part, keys: [name] }: Spot): boolean {
  if (parameter.in !== part) return false;
  return part === 'header' ? parameter.name.toLowerCase() === String(name).toLowerCase() : parameter.name === name;
}

/** Whether one spot lies in the other. */
export function overlaps(one: Spot, other: Spot): boolean {
  if (one.in !== 'body') return isAt({ in: one.in, name: String(one.keys[0]) }, other);
  return other.in === 'body' && one.keys.slice(0, other.keys.length).every((key, index) => key === other.keys[index]);
}

export function valueIn(request: PlannedRequest, spot: Spot): Json | undefined {
  if (spot.in === 'body') return valueAt(request.body?.value, spot.keys);
  return request.parameters.find((parameter) => isAt(parameter, spot))?.value;
}

export function variablesSentBy({ url, body, parameters }: PlannedRequest): string[] {
  return variablesIn([url, body?.value ?? null, ...parameters.map(({ value }) => value)]);
}

/** A copy of the request with `value` at the spot, or nothing there if it is undefined. */
export function withValueIn(
  request: PlannedRequest,
  spot: Spot,
  value: Json | undefined,
  { operation, overridden }: { operation?: Operation; overridden?: boolean },
): PlannedRequest {
  const { body, parameters } = request;
  if (spot.in === 'body') {
    if (!body) return request;
    const edited = value === undefined ? without(body.value, [spot.keys]) : withValue(body.value, spot.keys, value);
    return { ...request, body: { ...body, value: edited ?? body.value } };
  }
  const index = parameters.findIndex((parameter) => isAt(parameter, spot));
  if (value === undefined) return { ...request, parameters: parameters.filter((_, at) => at !== index) };
  const isForm = spot.in === 'query' || spot.in === 'cookie';
  const known = operation?.parameters.find((parameter) => isAt(parameter, spot));
  const {
    name = String(spot.keys[0]),
    style = isForm ? 'form' : 'simple',
    explode = isForm,
    allowReserved,
    mediaType,
  } = known ?? {};
  const parameter: PlannedParameter = {
    in: spot.in,
    name,
    value,
    style,
    explode,
    allowReserved,
    mediaType,
    overridden,
  };
  return { ...request, parameters: index === -1 ? [...parameters, parameter] : parameters.with(index, parameter) };
}
