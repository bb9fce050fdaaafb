// The request that the spec alone suggests for an operation.
import { type Json, bodyKind, isObject, literal, literalText } from '../../core/index.js';
import type { PlannedBody, PlannedParameter, PlannedRequest } from '../../model/index.js';
import type { Media, Operation, Parameter, Sampler } from '../../openapi/index.js';
import { type Schema, type Schemas, flatten } from '../../schema/index.js';
import { chooseMedia, wordsOf } from '../infer/index.js';

type WantsOptional = NonNullable<Parameters<Sampler['sample']>[1]['wantsOptional']>;

const FREE_TEXT =
  /^(name|title|description|label|summary|notes?|memo|comment|message|text|body|content|email|username)$/;

export function isFreeText(name: string): boolean {
  return FREE_TEXT.test(name.toLowerCase().replace(/^(first|last|full|display)[_-]?/, ''));
}

/**
 * Real servers refuse made-up values in most optional fields, so a request holds only those that cannot be wrong:
 * fields with an example, free text, and the enums and booleans of a schema that lists nothing as required.
 */
const safeOptional: WantsOptional = ({ name, schema, parent, depth }) => {
  if (schema.deprecated) return false;
  if (schema.examples?.length) return true;
  if (depth > 1) return false;

  const isEnvelope = depth === 0 && Object.keys(parent.properties ?? {}).length === 1;
  const isChoice = schema.enum !== undefined || schema.type === 'boolean';
  const isOpenChoice = isChoice && !parent.required?.length && schema.default === undefined;
  return isEnvelope || isOpenChoice || schema.format === 'binary' || (isFreeText(name) && schema.type === 'string');
};

function sampleParameter(parameter: Parameter, sampler: Sampler): PlannedParameter {
  const { in: place, name, schema, style, explode, allowReserved, mediaType } = parameter;
  const examples = parameter.examples.map(({ value }) => value);
  const wantsOptional: WantsOptional = (field) => safeOptional(field) || !field.parent.required?.length;
  const sample = (of: Schema): Json => sampler.sample(of, { direction: 'request', name, examples, wantsOptional });
  const first = sample(schema);
  // An empty segment would make it another route.
  const value = literal(place === 'path' && first === '' ? sample({ allOf: [schema], minLength: 1 }) : first);
  return { in: place, name, value, style, explode, allowReserved, mediaType };
}

export function sampleField(schema: Schema, name: string, sampler: Sampler): Json {
  return literal(sampler.sample(schema, { direction: 'request', name, wantsOptional: safeOptional }));
}

/** A body with every optional field down to `depth`, and no example. */
export function sampleFullBody({ schema = {} }: Media, depth: number, sampler: Sampler): Json {
  return literal(sampler.sample(schema, { direction: 'request', wantsOptional: (field) => field.depth < depth }));
}

export function sampleBody(media: Media, sampler: Sampler): PlannedBody {
  const { schemas } = sampler;
  const isStructured = ['json', 'form', 'multipart'].includes(bodyKind(media.mediaType));
  const schema = media.schema ?? { type: isStructured ? 'object' : 'string' };
  const examples = media.examples.map(({ value }) => value);
  let value = sampler.sample(media.schema || examples.length === 0 ? schema : {}, {
    direction: 'request',
    examples,
    wantsOptional: safeOptional,
  });
  if (isObject(value) && Object.keys(value).length === 0 && examples.length === 0) {
    const first = firstPlainField(schema, schemas);
    value = sampler.sample(schema, {
      direction: 'request',
      wantsOptional: ({ name, depth }) => depth === 0 && name === first,
    });
  }
  const mediaType = concreteType(media.mediaType, value);
  const files = Object.entries(flatten(schema, schemas).properties ?? {}).flatMap(([name, field]) => {
    const { format, items } = flatten(field, schemas);
    return (items ? flatten(items, schemas).format : format) === 'binary' ? [name] : [];
  });
  return {
    mediaType,
    value: literal(value),
    encoding: media.encoding,
    ...(bodyKind(mediaType) === 'multipart' && { files }),
  };
}

/** Servers refuse an empty update, so one field is sent even if none is required. */
function firstPlainField(schema: Schema, schemas: Schemas): string | undefined {
  return Object.entries(flatten(schema, schemas).properties ?? {}).find(([name, field]) => {
    const { type, readOnly } = flatten(field, schemas);
    return !readOnly && type !== 'object' && type !== 'array' && !/^ids?$/.test(wordsOf(name).at(-1) ?? '');
  })?.[0];
}

function concreteType(mediaType: string, value: Json): string {
  if (!mediaType.includes('*')) return mediaType;
  if (mediaType.startsWith('multipart/')) return 'multipart/form-data';
  if (typeof value !== 'string' || bodyKind(mediaType) === 'json') return 'application/json';
  if (mediaType.startsWith('image/')) return 'image/png';
  return mediaType.startsWith('text/') ? 'text/plain' : 'application/octet-stream';
}

export function sampleRequest(operation: Operation, sampler: Sampler): PlannedRequest {
  const media = chooseMedia(operation);
  const sendsBody = media && (operation.body?.required || ['POST', 'PUT', 'PATCH'].includes(operation.method));
  return {
    method: operation.method,
    url: literalText(operation.path),
    parameters: operation.parameters
      .filter(({ required }) => required)
      .map((parameter) => sampleParameter(parameter, sampler)),
    body: sendsBody ? sampleBody(media, sampler) : undefined,
    security: operation.security,
  };
}
