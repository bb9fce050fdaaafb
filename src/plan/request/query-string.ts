// A query that the spec describes as one value. A plan holds its fields as query parameters.
import { type Json, bodyKind, isObject, literal } from '../../core/index.js';
import type { FieldLocation, PlannedRequest } from '../../model/index.js';
import type { Operation, Sampler } from '../../openapi/index.js';
import { type Mismatch, type Validator, flatten, isInQueryString, queryStringValue } from '../../schema/index.js';
import { wantedInParameter } from './optional-fields.js';
import { withMendedRanges } from './ranges.js';
import { withValueIn } from './values.js';

/** It is sampled as a whole, since its schema may tie its fields together. */
export function withSampledQueryString(
  request: PlannedRequest,
  operation: Operation,
  sampler: Sampler,
): PlannedRequest {
  if (!operation.queryString) return request;
  const { name, required, mediaType, schema, examples } = operation.queryString;
  if (!required && !flatten(schema, sampler.schemas).required?.length) return request;
  const sample = sampler.sample(schema, {
    direction: 'request',
    name,
    examples: examples.map(({ value }) => value),
    wantsOptional: wantedInParameter(sampler),
  });
  const value = literal(withMendedRanges(sample, schema, sampler.schemas));
  const isWhole = !isObject(value) || operation.parameters.some(({ style }) => style === 'querystring');
  // JSON without fields is still `{}`.
  const isEmptyJson = bodyKind(mediaType) === 'json' && Object.keys(value ?? {}).length === 0;
  if (isWhole || isEmptyJson) return withWhole(request, name, value);
  return Object.entries(value).reduce(
    (sampled, [field, item]) => withValueIn(sampled, { in: 'query', keys: [field] }, item, { operation }),
    request,
  );
}

/** Whether a location names a querystring that has fields, and not one of those. */
export function namesQueryString({ in: part, keys: [name] }: FieldLocation, operation: Operation): boolean {
  if (part !== 'query' || name !== operation.queryString?.name) return false;
  return !operation.parameters.some((one) => one.in === 'query' && one.name === name);
}

/** Sets or removes all of a querystring. `replaced` are its fields, which nothing may infer any more. */
export function replaceQueryString(
  request: PlannedRequest,
  operation: Operation,
  value: Json,
): { request: PlannedRequest; replaced: FieldLocation[] } {
  const emptied = { ...request, parameters: request.parameters.filter((one) => !isInQueryString(operation, one)) };
  const fields = operation.parameters.filter((one) => isInQueryString(operation, one));
  return {
    request: value === null ? emptied : withWhole(emptied, operation.queryString?.name ?? '', value),
    replaced: fields.map(({ name }) => ({ in: 'query', keys: [name] })),
  };
}

/** The constraints that the query of a request breaks, if the spec describes it as one value. */
export function queryStringMismatches(request: PlannedRequest, operation: Operation, validator: Validator): Mismatch[] {
  if (!operation.queryString) return [];
  const { required, mediaType, schema } = operation.queryString;
  const value = queryStringValue(operation, request.parameters) ?? '';
  if (value !== '') return validator.validate(value, schema, 'request');
  if (!required) return [];
  if (bodyKind(mediaType) === 'form') return validator.validate({}, schema, 'request');
  return [{ keys: [], keyword: 'required', expected: 'a query' }];
}

function withWhole(request: PlannedRequest, name: string, value: Json): PlannedRequest {
  const whole = { in: 'query', name, value, style: 'querystring', explode: false } as const;
  return { ...request, parameters: [...request.parameters, whole] };
}
