// The request that the spec alone suggests for an operation.
import { type Json, bodyKind, isObject, isVariable, literal, literalText, segmentsOf } from '../../core/index.js';
import { type PlannedBody, type PlannedParameter, type PlannedRequest, isKnownMethod } from '../../model/index.js';
import type { Media, Operation, Parameter, Sampler } from '../../openapi/index.js';
import { type Schema, flatten, isInQueryString } from '../../schema/index.js';
import { type Inference, chooseMedia, isListed, isScalar, mergedShape, replyEntities } from '../infer/index.js';
import { samplePatch } from './json-patch.js';
import { type Purpose, fillerField, isSorting, purposeOf, wantedIn, wantedInParameter } from './optional-fields.js';
import { withSampledQueryString } from './query-string.js';
import { mendRanges, withMendedRanges } from './ranges.js';
import { isSentIn } from './values.js';

function sampleParameter(parameter: Parameter, operation: Operation, sampler: Sampler): Json {
  const { in: place, name, schema, nameTemplate } = parameter;
  const examples = parameter.examples.map(({ value }) => value);
  const shape = mergedShape(schema, sampler.schemas);
  if (isSorting(name) && !shape.examples && shape.default === undefined) examples.push(...sortKeys(operation, sampler));
  const wantsOptional = wantedInParameter(sampler);
  const sample = (of: Schema): Json => sampler.sample(of, { direction: 'request', name, examples, wantsOptional });
  const first = sample(schema);
  // An empty segment would make it another route.
  const value = place === 'path' && first === '' ? sample({ allOf: [schema], minLength: 1 }) : first;
  if (nameTemplate && !String(value).includes('/')) return nameTemplate.replaceAll('*', () => String(value));
  return withMendedRanges(value, schema, sampler.schemas);
}

/** A `sort` that has to be sent names a field of the records in the reply. */
function sortKeys(operation: Operation, { schemas }: Sampler): Json[] {
  const { properties = {} } = replyEntities(operation, [], schemas).find(isListed)?.shape ?? {};
  const names = Object.keys(properties).filter((name) => isScalar(mergedShape(properties[name] ?? {}, schemas)));
  return names.slice(0, 1).flatMap((name) => [name, [name]]);
}

function sampleParameters(operation: Operation, url: string, sampler: Sampler): PlannedParameter[] {
  const sent = operation.parameters.filter(
    (one) => one.required && !isInQueryString(operation, one) && isSentIn({ url }, { in: one.in, keys: [one.name] }),
  );
  const members = sent.map((parameter) => ({
    ...parameter,
    value: sampleParameter(parameter, operation, sampler),
    isGiven: parameter.examples.length > 0 || mergedShape(parameter.schema, sampler.schemas).examples !== undefined,
  }));
  const changes = mendRanges(members, sampler.schemas);
  return members.map(({ in: place, name, value, style, explode, allowReserved, mediaType }) => {
    return { in: place, name, value: literal(changes.get(name) ?? value), style, explode, allowReserved, mediaType };
  });
}

export function sampleField(schema: Schema, name: string, sampler: Sampler): Json {
  const value = sampler.sample(schema, { direction: 'request', name, wantsOptional: wantedIn('other', sampler) });
  return literal(withMendedRanges(value, schema, sampler.schemas));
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
  // The author of a whole example knows the server.
  if (!examples.includes(value)) value = withMendedRanges(value, schema, schemas);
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
  if (body?.required || ['POST', 'PUT', 'PATCH', 'QUERY'].includes(method) || !isKnownMethod(method)) return true;
  // In `DELETE /pets/{id}/tags`, only the body can say which.
  const segments = segmentsOf(path);
  return method === 'DELETE' && segments.some(isVariable) && !isVariable(segments.at(-1));
}

function bodyOf(operation: Operation, sampler: Sampler, inference: Inference): PlannedBody | undefined {
  const media = chooseMedia(operation);
  if (!media || !sendsBody(operation)) return undefined;
  const patch = samplePatch(operation, sampler, inference);
  if (!patch) return sampleBody(media, sampler, purposeOf(operation, inference));
  return { mediaType: concreteType(patch.mediaType, patch.value), value: literal(patch.value) };
}

export function sampleRequest(operation: Operation, sampler: Sampler, inference: Inference): PlannedRequest {
  const url = operation.url ?? operation.path;
  const request = {
    method: operation.method,
    url: literalText(url),
    parameters: sampleParameters(operation, url, sampler),
    body: bodyOf(operation, sampler, inference),
    security: operation.security,
  };
  return withSampledQueryString(request, operation, sampler);
}
