import { type Json, type Keys, bodyKind, isObject } from '../../core/index.js';
import type { PlannedRequest } from '../../model/index.js';
import type { Mismatch, Schema } from '../../schema/index.js';
import { type Shape, chooseMedia, shapeOf } from '../infer/index.js';
import { type Spot, isAt, valueIn, withValueIn } from '../request/index.js';
import type { Subject } from './probe.js';

/** A declared parameter or body field, sent or not. */
export interface Field extends Spot {
  schema: Shape;
  required: boolean;
  /** It travels as text, so a wrong JSON type cannot be told from a right one. */
  isText: boolean;
}

const MAX_DEPTH = 4;

export function fieldsOf({ step: { request }, operation, calls }: Subject): Field[] {
  const { schemas } = calls.samples;
  const isText = bodyKind(request.body?.mediaType ?? '') !== 'json';

  function inside(schema: Schema, value: Json | undefined, keys: Keys): Field[] {
    const { items, properties = {}, required = [] } = shapeOf(schema, schemas);
    if (keys.length > MAX_DEPTH) return [];
    if (Array.isArray(value)) return items ? inside(items, value[0], [...keys, 0]) : [];
    if (!isObject(value)) return [];
    return Object.entries(properties).flatMap(([name, field]): Field[] => {
      const shape = shapeOf(field, schemas);
      if (shape.readOnly) return [];
      const own: Field = {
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
  const parameters = operation.parameters.map(({ in: part, name, schema, required }): Field => ({
    in: part,
    keys: [name],
    schema: shapeOf(schema, schemas),
    required,
    isText: true,
  }));
  return [...(root ? inside(root, request.body?.value, []) : []), ...parameters];
}

/** A body that is a list has constraints of its own. */
export function listBody({ step, operation, calls }: Subject): Field[] {
  const schema = shapeOf(chooseMedia(operation)?.schema ?? {}, calls.samples.schemas);
  const isList = Array.isArray(step.request.body?.value) && bodyKind(step.request.body.mediaType) === 'json';
  return isList ? [{ in: 'body', keys: [], schema, required: true, isText: false }] : [];
}

export type Change = [Spot, Json | undefined];

export function changed(
  { step, call }: Subject,
  changes: Change[],
  request: PlannedRequest = step.request,
): PlannedRequest {
  return changes.reduce((edited, [spot, value]) => withValueIn(edited, spot, value, call), request);
}

/** What the changes break in the spec. They are tried on the request as it is before variables go in. */
export function faultsAfter(subject: Subject, changes: Change[]): Mismatch[] {
  const { call, operation, validator } = subject;
  const faultsOf = (request: PlannedRequest): Mismatch[] => {
    const schema = chooseMedia(operation)?.schema;
    const inBody = schema && request.body ? validator.validate(request.body.value, schema, 'request') : [];
    const inParameters = changes.flatMap(([spot]): Mismatch[] => {
      const parameter = operation.parameters.find((one) => isAt(one, spot));
      const value = valueIn(request, spot);
      if (!parameter) return [];
      if (value !== undefined) return validator.validate(value, parameter.schema, 'request');
      return parameter.required ? [{ keys: [], keyword: 'required', expected: '' }] : [];
    });
    return [...inBody, ...inParameters];
  };
  const nameOf = ({ keys, keyword }: Mismatch): string => JSON.stringify([keys, keyword]);
  const known = new Set(faultsOf(call.request).map(nameOf));
  return faultsOf(changed(subject, changes, call.request)).filter((fault) => !known.has(nameOf(fault)));
}
