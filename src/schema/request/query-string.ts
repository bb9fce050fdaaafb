// Judges a query that the spec describes as one value.
import { type Json, bodyKind, decodeForm, decodePercent, isObject, tryParseJson } from '../../core/index.js';
import { fromText } from '../coerce.js';
import type { Schemas } from '../types.js';
import { createValidator } from '../validate.js';
import { readBody } from './body.js';
import { rootOf } from './styles.js';
import { admittedTypes } from './typed.js';
import type { QueryStringContract, RequestContract, RequestFault } from './types.js';

/** Whether a parameter is the querystring itself or one of its fields. */
export function isInQueryString({ queryString }: RequestContract, parameter: { in: string; name: string }): boolean {
  return queryString !== undefined && parameter.in === 'query' && !queryString.beside.includes(parameter.name);
}

/** Whether a parameter is a part of a query that is not made of `name=value` pairs. */
export function isInWholeQuery(contract: RequestContract, parameter: { in: string; name: string }): boolean {
  return isInQueryString(contract, parameter) && bodyKind(contract.queryString?.mediaType ?? '') !== 'form';
}

/** What the parameters of a planned request make of a querystring: the whole, with its fields laid over it. */
export function queryStringValue(
  contract: RequestContract,
  planned: { in: string; name: string; style: string; value: Json }[],
): Json | undefined {
  const parts = planned.filter((one) => isInQueryString(contract, one));
  const whole = parts.find(({ style }) => style === 'querystring');
  const fields = parts.filter((one) => one !== whole).map(({ name, value }) => [name, value]);
  const kind = bodyKind(contract.queryString?.mediaType ?? '');
  const takesFields = whole ? isObject(whole.value) : kind === 'form' || kind === 'json';
  if (fields.length === 0 || !takesFields) return whole?.value;
  return { ...(isObject(whole?.value) && whole.value), ...Object.fromEntries(fields) };
}

/** Undefined if it is not the JSON that it should be. */
export function readQueryString(declared: QueryStringContract, query: string, schemas: Schemas): Json | undefined {
  const { mediaType, schema } = declared;
  const kind = bodyKind(mediaType);
  if (kind !== 'json' && kind !== 'form') return fromText(decodePercent(query), schema, schemas);
  // A client that knows only pairs, as Pact does, sends the JSON as a name without a value.
  if (kind === 'json') return tryParseJson(query.endsWith('=') ? decodeForm(query.slice(0, -1)) : decodePercent(query));
  const reading = readBody(query, mediaType, { ...declared, schema: { type: 'object', ...schema } }, schemas);
  return reading && 'value' in reading ? reading.value : undefined;
}

export function judgeQueryString(declared: QueryStringContract, sent: string, schemas: Schemas): RequestFault[] {
  const { name, required, mediaType, schema, beside, pointer } = declared;
  const isOwn = (pair: string): boolean => !beside.includes(rootOf(decodeForm(pair.replace(/=.*/s, ''))));
  const query = sent.split('&').filter(isOwn).join('&');
  const kind = bodyKind(mediaType);
  const place = { in: 'query' as const, name, keys: [], pointer };
  if (query === '' && !required) return [];
  // A form without fields is sent as nothing at all.
  if (query === '' && kind !== 'form') return [{ ...place, keyword: 'required', expected: 'a query' }];
  // JSON Schema does not say how XML and its like spell an object.
  const isOpaque = kind !== 'json' && kind !== 'form' && admittedTypes(schema, schemas).includes('object');
  if (isOpaque) return [];

  const value = readQueryString(declared, query, schemas);
  if (value === undefined) return [{ ...place, keyword: 'syntax', expected: 'JSON', actual: decodePercent(query) }];
  return createValidator(schemas)
    .validate(value, schema, 'request')
    .map((mismatch) => {
      const [field, ...keys] = mismatch.keys;
      const inField = isObject(value) && field !== undefined && { name: String(field), keys };
      return { ...place, ...mismatch, ...inField, pointer: mismatch.pointer ?? pointer };
    });
}
