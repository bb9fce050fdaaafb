// Reading and writing one field of a planned request.
import { type Json, valueAt, variablesIn } from '../../core/index.js';
import type { FieldLocation, PlannedParameter, PlannedRequest, ValueSource } from '../../model/index.js';
import type { Operation } from '../../openapi/index.js';
import { withValue, without } from '../../overrides/index.js';
import { formatLocation } from '../infer/index.js';

export function isAt(parameter: { in: string; name: string }, { in: part, keys: [name] }: FieldLocation): boolean {
  if (parameter.in !== part) return false;
  return part === 'header' ? parameter.name.toLowerCase() === String(name).toLowerCase() : parameter.name === name;
}

/** The outer ids of a resource name are parameters of the operation's path, but are sent as a part of that name. */
export function isSentIn({ url }: Pick<PlannedRequest, 'url'>, { in: part, keys: [name] }: FieldLocation): boolean {
  return part !== 'path' || url.includes(`{${name}}`);
}

/** Whether one location is the other, or lies inside it. */
export function overlaps(one: FieldLocation, other: FieldLocation): boolean {
  if (one.in !== 'body') return isAt({ in: one.in, name: String(one.keys[0]) }, other);
  return other.in === 'body' && one.keys.slice(0, other.keys.length).every((key, index) => key === other.keys[index]);
}

export function valueIn(request: PlannedRequest, location: FieldLocation): Json | undefined {
  if (location.in === 'body') return valueAt(request.body?.value, location.keys);
  return request.parameters.find((parameter) => isAt(parameter, location))?.value;
}

export function variablesSentBy({ url, body, parameters }: PlannedRequest): string[] {
  return variablesIn([url, body?.value ?? null, ...parameters.map(({ value }) => value)]);
}

/** A copy of the request with `value` at the location, or nothing there if it is undefined. */
export function withValueIn(
  request: PlannedRequest,
  location: FieldLocation,
  value: Json | undefined,
  { operation, overridden }: { operation?: Operation; overridden?: boolean },
): PlannedRequest {
  const { body, parameters } = request;
  if (location.in === 'body') {
    if (!body) return request;
    const edited =
      value === undefined ? without(body.value, [location.keys]) : withValue(body.value, location.keys, value);
    return { ...request, body: { ...body, value: edited ?? body.value } };
  }
  const index = parameters.findIndex((parameter) => isAt(parameter, location));
  if (value === undefined) return { ...request, parameters: parameters.filter((_, at) => at !== index) };
  const isForm = location.in === 'query' || location.in === 'cookie';
  const known = operation?.parameters.find((parameter) => isAt(parameter, location));
  const usual: Omit<PlannedParameter, 'in' | 'value'> = {
    name: String(location.keys[0]),
    style: isForm ? 'form' : 'simple',
    explode: isForm,
  };
  const { name, style, explode, allowReserved, mediaType } = known ?? usual;
  const parameter = { in: location.in, name, value, style, explode, allowReserved, mediaType, overridden };
  return { ...request, parameters: index === -1 ? [...parameters, parameter] : parameters.with(index, parameter) };
}

export function sourceAt(
  { in: part, keys }: FieldLocation,
  source: Omit<ValueSource, 'place' | 'location'>,
): ValueSource {
  const location = { in: part, keys };
  return { place: formatLocation(location), location, ...source };
}
