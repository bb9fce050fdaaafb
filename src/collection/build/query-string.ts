// Writes a query that the spec describes as one value.
import { type Json, bodyKind, isObject } from '../../core/index.js';
import type { PlannedParameter, Serialisation } from '../../model/index.js';
import type { Operation } from '../../openapi/index.js';
import { FORM, queryStringEscape, splitPairs } from '../../runtime/index.js';
import { isInQueryString, queryStringValue } from '../../schema/index.js';
import type { Pair } from '../types.js';
import { aroundVariables, inMediaType, withLiteralKeys } from './fields.js';

/** A form is sent field by field. Any other value becomes one parameter of the style `querystring`. */
export function withQueryString(planned: PlannedParameter[], operation: Operation | undefined): PlannedParameter[] {
  if (!operation?.queryString) return planned;
  const { name, mediaType } = operation.queryString;
  const value = queryStringValue(operation, planned);
  // A rule for all operations may add a pair, for which a text or a list has no place.
  const isUsed = (one: PlannedParameter): boolean => one.style === 'querystring' || isObject(value);
  const others = planned.filter((one) => !isInQueryString(operation, one) || !isUsed(one));
  if (value === undefined) return others;
  if (bodyKind(mediaType) !== 'form' || !isObject(value)) {
    return [{ in: 'query', name, value, style: 'querystring', explode: false, mediaType }, ...others];
  }
  return [...Object.entries(value).map(([field, item]) => toField(field, item, operation)), ...others];
}

function toField(name: string, value: Json, { parameters }: Operation): PlannedParameter {
  const declared = parameters.find((one) => one.in === 'query' && one.name === name);
  const { style, explode, allowReserved, mediaType }: Serialisation = declared ?? FORM;
  return { in: 'query', name, value, style, explode, allowReserved, mediaType };
}

/** Postman holds a query as pairs. Text without a `=` is a pair that has only a key. */
export function queryStringPairs({ value, mediaType = '' }: PlannedParameter): Pair[] {
  const escape = aroundVariables(queryStringEscape(mediaType));
  return splitPairs(escape(inMediaType(withLiteralKeys(value), mediaType)), '&');
}
