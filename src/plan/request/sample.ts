// The request that the spec alone suggests for an operation.
import { type Json, bodyKind, isObject, isVariable, literal, literalText, segmentsOf } from '../../core/index.js';
import type { PlannedBody, PlannedParameter, PlannedRequest } from '../../model/index.js';
import type { Media, Operation, Parameter, Sampler } from '../../openapi/index.js';
import { type Schema, flatten } from '../../schema/index.js';
import { type Inference, chooseMedia, mergedShape } from '../infer/index.js';
import { type Purpose, fillerField, purposeOf, wantedIn, wantedInParameter } from './optional-fields.js';

function sampleParameter(parameter: Parameter, sampler: Sampler): PlannedParameter {
  const { in: place, name, schema, style, explode, allowReserved, mediaType } = parameter;
  const examples = parameter.examples.map(({ value }) => value);
  const wantsOptional = wantedInParameter(sampler);
  const sample = (of: Schema): Json => sampler.sample(of, { direction: 'request', name, examples, wantsOptional });
  const first = sample(schema);
  // An empty segment would make it another route.
  const value = literal(place === 'path' && first === '' ? sample({ allOf: [schema], minLength: 1 }) : first);
  return { in: place, name, value, style, explode, allowReserved, mediaType };
}

export function sampleField(schema: Schema, name: string, sampler: Sampler): Json {
  return literal(sampler.sample(schema, { direction: 'request', name, wantsOptional: wantedIn('other', sampler) }));
}

/** A body with every optional field down to `depth`, and no example. */
export function sampleFullBody({ schema = {} }: Media, depth: number, sampler: Sampler): Json {
  return literal(sampler.sample(schema, { direction: 'request', wantsOptional: (field) => field.depth < depth }));
}

export function sampleBody(media: Media, sampler: Sampler, purpose: Purpose = 'other'): PlannedBody {
  const { schemas } = sampler;
  const isStructured = ['json', 'form', 'multipart'].includes(bodyKind(media.mediaType));
  const schema = media.schema ?? { type: isStructured ? 'object' : 'string' };
  const examples = media.examples.map(({ value }) => value);
  let value = sampler.sample(media.schema || examples.length === 0 ? schema : {}, {
    direction: 'request',
    examples,
    wantsOptional: wantedIn(purpose, sampler),
  });
  if (isObject(value) && Object.keys(value).length === 0 && examples.length === 0) {
    const first = fillerField(schema, purpose, sampler);
    value = sampler.sample(schema, {
      direction: 'request',
      wantsOptional: ({ name, depth }) => depth === 0 && name === first,
    });
  }
  const mediaType = concreteType(media.mediaType, value);
  const files = Object.entries(flatten(schema, schemas).properties ?? {}).flatMap(([name, field]) => {
    const { format, items } = mergedShape(field, schemas);
    return (items ? mergedShape(items, schemas).format : format) === 'binary' ? [name] : [];
  });
  return {
    mediaType,
    value: literal(value),
    encoding: media.encoding,
    ...(bodyKind(mediaType) === 'multipart' && { files }),
  };
}

function concreteType(mediaType: string, value: Json): string {
  if (!mediaType.includes('*')) return mediaType;
  if (mediaType.startsWith('multipart/')) return 'multipart/form-data';
  if (typeof value !== 'string' || bodyKind(mediaType) === 'json') return 'application/json';
  if (mediaType.startsWith('image/')) return 'image/png';
  return mediaType.startsWith('text/') ? 'text/plain' : 'application/octet-stream';
}

function sendsBody({ method, path, body }: Operation): boolean {
  if (body?.required || ['POST', 'PUT', 'PATCH'].includes(method)) return true;
  // In `DELETE /pets/{id}/tags`, only the body can say which.
  const segments = segmentsOf(path);
  return method === 'DELETE' && segments.some(isVariable) && !isVariable(segments.at(-1));
}

export function sampleRequest(operation: Operation, sampler: Sampler, inference: Inference): PlannedRequest {
  const media = chooseMedia(operation);
  return {
    method: operation.method,
    url: literalText(operation.path),
    parameters: operation.parameters
      .filter(({ required }) => required)
      .map((parameter) => sampleParameter(parameter, sampler)),
    body: media && sendsBody(operation) ? sampleBody(media, sampler, purposeOf(operation, inference)) : undefined,
    security: operation.security,
  };
}
