import { type Json, type Keys, bodyKind, isObject } from '../../core/index.js';
import type { FieldLocation, PlannedRequest } from '../../model/index.js';
import { type FlatSchema, type Mismatch, type Schema, isInQueryString } from '../../schema/index.js';
import { chooseMedia, mergedShape } from '../infer/index.js';
import { isAt, queryStringMismatches, valueIn, withValueIn } from '../request/index.js';
import type { ProbeSubject } from './probe.js';

/** A declared parameter or body field, sent or not. */
export interface ProbedField extends FieldLocation {
  schema: FlatSchema;
  required: boolean;
  /** It travels as text, so a wrong JSON type cannot be told from a right one. */
  isText: boolean;
}

const MAX_DEPTH = 4;

export function declaredFields({ step: { request }, operation, calls }: ProbeSubject): ProbedField[] {
  const { schemas } = calls.sampler;
  const isText = bodyKind(request.body?.mediaType ?? '') !== 'json';

  function inside(schema: Schema, value: Json | undefined, keys: Keys): ProbedField[] {
    const { items, properties = {}, required = [] } = mergedShape(schema, schemas);
    if (keys.length > MAX_DEPTH) return [];
    if (Array.isArray(value)) return items ? inside(items, value[0], [...keys, 0]) : [];
    if (!isObject(value)) return [];
    return Object.entries(properties).flatMap(([name, field]): ProbedField[] => {
      const shape = mergedShape(field, schemas);
      if (shape.readOnly) return [];
      const own: ProbedField = {
        in: 'body',
        keys: [...keys, name],
        schema: shape,
        required: required.includes(name),
        isText,
      };
      return [own, ...inside(field, Object.hasOwn(value, name) ? value[name] : undefined, own.keys)];
    });
  }

  const root = chooseMedia(operation)?.schema;
  const parameters = operation.parameters.map(({ in: part, name, schema, required }): ProbedField => ({
    in: part,
    keys: [name],
    schema: mergedShape(schema, schemas),
    required,
    isText: true,
  }));
  return [...(root ? inside(root, request.body?.value, []) : []), ...parameters];
}

/** A body that is a list has constraints of its own. */
export function listBody({ step, operation, calls }: ProbeSubject): ProbedField[] {
  const schema = mergedShape(chooseMedia(operation)?.schema ?? {}, calls.sampler.schemas);
  const isList = Array.isArray(step.request.body?.value) && bodyKind(step.request.body.mediaType) === 'json';
  return isList ? [{ in: 'body', keys: [], schema, required: true, isText: false }] : [];
}

export type FieldChange = [FieldLocation, Json | undefined];

export function removals(locations: FieldLocation[]): FieldChange[] {
  return locations.map((location) => [location, undefined]);
}

export function withChanges(
  { step, call }: ProbeSubject,
  changes: FieldChange[],
  request: PlannedRequest = step.request,
): PlannedRequest {
  return changes.reduce((edited, [location, value]) => withValueIn(edited, location, value, call), request);
}

/**
 * The constraints that the changes break. They are tried on the call's request, which holds no inferred variable yet.
 */
export function mismatchesAfter(subject: ProbeSubject, changes: FieldChange[]): Mismatch[] {
  const { call, operation, validator } = subject;
  const mismatchesOf = (request: PlannedRequest): Mismatch[] => {
    const schema = chooseMedia(operation)?.schema;
    const inBody = schema && request.body ? validator.validate(request.body.value, schema, 'request') : [];
    const inParameters = changes.flatMap(([location]): Mismatch[] => {
      const parameter = operation.parameters.find((one) => isAt(one, location));
      const value = valueIn(request, location);
      if (!parameter || isInQueryString(operation, parameter)) return [];
      if (value !== undefined) return validator.validate(value, parameter.schema, 'request');
      return parameter.required ? [{ keys: [], keyword: 'required', expected: '' }] : [];
    });
    return [...inBody, ...inParameters, ...queryStringMismatches(request, operation, validator)];
  };
  const nameOf = ({ keys, keyword }: Mismatch): string => JSON.stringify([keys, keyword]);
  const known = new Set(mismatchesOf(call.request).map(nameOf));
  return mismatchesOf(withChanges(subject, changes, call.request)).filter((mismatch) => !known.has(nameOf(mismatch)));
}
