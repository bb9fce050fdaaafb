// Bodies and parameters are judged by the validator of `waybill run`. The comparator does not check a reply of 0 or
// false, the fields of a nullable object or the keywords of OpenAPI 3.1. It also wrongly fails a part of a `oneOf`, and
// a number in a form.
import {
  type Json,
  baseMediaType,
  bodyKind,
  isObject,
  matchMediaType,
  matchStatus,
  tryParseJson,
} from '../../../core/index.js';
import type { Finding } from '../../../model/index.js';
import type { Media, Operation } from '../../../openapi/index.js';
import { toFinding } from '../../../runtime/index.js';
import { type RequestFault, type Schemas, createValidator, flatten, readBody } from '../../../schema/index.js';
import type { HttpExample } from '../example.js';

type HttpMessage = Pick<HttpExample['reply'], 'headers' | 'body'>;

/** A consumer lists only what it reads, so a reply in a pact may lack any field or item. */
const PRESENCE_KEYWORDS = new Set(['required', 'dependentRequired', 'minProperties', 'minItems', 'contains']);
const KEPT_WHOLE = new Set(['not', 'if', 'enum', 'const', 'default', 'examples', 'discriminator']);
const MAPS_OF_SCHEMAS = new Set(['properties', 'patternProperties', 'dependentSchemas']);

function forPartialReply(schema: Json, isMap = false): Json {
  if (Array.isArray(schema)) return schema.map((item) => forPartialReply(item));
  if (!isObject(schema)) return schema;
  // The provider never sends such a field, so a consumer must not rely on it.
  if (!isMap && schema.writeOnly === true) return false;
  const kept = Object.entries(schema).filter(([key]) => isMap || !PRESENCE_KEYWORDS.has(key));
  return Object.fromEntries(
    kept.map(([key, part]) => [
      key,
      !isMap && KEPT_WHOLE.has(key) ? part : forPartialReply(part, !isMap && MAPS_OF_SCHEMAS.has(key)),
    ]),
  );
}

function mediaOf({ headers }: HttpMessage, content: Media[]): Media | undefined {
  const type = headers['content-type'] ?? '';
  const types = content.map(({ mediaType }) => mediaType);
  const covering = types.includes(type) ? type : matchMediaType(type, types);
  return content.find(({ mediaType }) => mediaType === covering);
}

/** Why a body cannot be compared, if it cannot. A file or a plain text that the spec declares has nothing to compare. */
export function whyNotCompared(message: HttpMessage, content: Media[], schemas: Schemas): string | undefined {
  if (message.body === '') return undefined;
  const [type = '', media] = [message.headers['content-type'], mediaOf(message, content)];
  if (!media?.schema) return bodyKind(type) === 'binary' && media ? undefined : 'the spec has no schema for it';
  const isOpaque = flatten(media.schema, schemas).type === 'string';
  return isOpaque || readBody(message.body, type, media, schemas) ? undefined : `it is ${baseMediaType(type)}`;
}

export function replyContent({ replies }: Operation, status: number): Media[] | undefined {
  return replies[matchStatus(status, Object.keys(replies)) ?? '']?.content;
}

export function requestFinding(fault: RequestFault): Finding {
  const { in: place, name, keyword } = fault;
  const side = 'request';
  if (keyword === 'mediaType') return { ...toFinding('media-type', fault), side, at: undefined, keys: undefined };
  if (place === 'body') return { ...toFinding('body', fault), side };
  return { ...toFinding(place === 'header' ? place : 'parameter', fault), side, at: name, keys: undefined };
}

/** What a reply holds that its schema rules out or does not declare. */
export function createReplyJudge(whole: Schemas): (reply: HttpExample['reply'], operation: Operation) => Finding[] {
  const schemas = forPartialReply(whole as Json, true) as Schemas;
  const validator = createValidator(schemas);
  return (reply, operation) => {
    const { body, headers, status } = reply;
    const content = replyContent(operation, status);
    if (body === '' || !content) return [];
    const [type = '', media] = [headers['content-type'], mediaOf(reply, content)];
    const broken = (expected: string, pointer = operation.pointer): Finding[] => [
      toFinding('body', { keys: [], keyword: 'body', expected, actual: tryParseJson(body) ?? body, pointer }),
    ];
    if (content.length === 0) return broken('no body');
    if (!media?.schema || flatten(media.schema, schemas).format === 'binary') return [];
    const reading = readBody(body, type, media, schemas);
    if (!reading) return [];
    if ('unreadableAs' in reading) return broken(reading.unreadableAs, media.pointer);
    // A pact holds only part of a reply, which may fit several alternatives of a `oneOf`.
    const { faults, undeclared } = validator.inspect(reading.value, media.schema);
    const mismatches = [...faults, ...undeclared].filter(({ fitsSeveral }) => !fitsSeveral);
    return mismatches.map((mismatch) => toFinding('body', { pointer: media.pointer, ...mismatch }));
  };
}
