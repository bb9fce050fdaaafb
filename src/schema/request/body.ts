import {
  type DecodedForm,
  type Json,
  baseMediaType,
  bodyKind,
  decodeFields,
  isFormType,
  isObject,
  matchMediaType,
  tryParseJson,
} from '../../core/index.js';
import { fromText } from '../coerce.js';
import { alternativesOf, flatten } from '../flatten.js';
import type { Schema, Schemas } from '../types.js';
import { createValidator } from '../validate.js';
import { own } from '../values.js';
import { type DeclaredField, isSpread, memberNames, readPairs, rootOf, toObject } from './styles.js';
import { admittedTypes, bestOf, typed } from './typed.js';
import type { MediaContract, RequestContract, RequestFault, WireRequest } from './types.js';

export function judgeBody(contract: RequestContract, request: WireRequest, schemas: Schemas): RequestFault[] {
  const { body: declared, pointer } = contract;
  if (!declared || declared.content.length === 0) return [];
  const type = request.headers['content-type'];
  const media = findMedia(declared.content, type ?? 'application/octet-stream');
  // An empty form, text or file still counts as a body.
  if (request.body === '' && (!declared.required || !type || bodyKind(type) === 'json')) {
    return declared.required ? [{ in: 'body', keys: [], keyword: 'required', expected: 'a body', pointer }] : [];
  }
  if (!media) {
    const expected = declared.content.map(({ mediaType }) => mediaType).join(' or ');
    return [{ in: 'header', name: 'Content-Type', keys: [], keyword: 'mediaType', expected, actual: type, pointer }];
  }

  const { schema = {} } = media;
  if (flatten(schema, schemas).format === 'binary') return [];
  const reading = readBody(request.body, type ?? '', media, schemas);
  if (reading === undefined) return [];
  if ('unreadableAs' in reading) {
    const expected = reading.unreadableAs;
    return [{ in: 'body', keys: [], keyword: 'syntax', expected, actual: request.body, pointer: media.pointer }];
  }
  const mismatches = createValidator(schemas).validate(reading.value, schema, 'request');
  return mismatches.map((mismatch) => ({ ...mismatch, in: 'body', pointer: mismatch.pointer ?? media.pointer }));
}

/** Versions of a body may differ in nothing but a parameter of their media type. */
export function findMedia<T extends MediaContract>(content: T[], type: string): T | undefined {
  const types = content.map(({ mediaType }) => mediaType);
  const covering = types.includes(type) ? type : matchMediaType(type, types);
  return content.find(({ mediaType }) => mediaType === covering);
}

/** Undefined for XML, files and whatever else JSON Schema does not describe. */
export function readBody(
  text: string,
  type: string,
  media: MediaContract,
  schemas: Schemas,
): { value: Json } | { unreadableAs: string } | undefined {
  const { schema = {} } = media;
  if (bodyKind(type) === 'json') {
    // RFC 8259 forbids a sender to add a byte order mark, so one is not taken off.
    const value = tryParseJson(text);
    return value === undefined ? { unreadableAs: 'JSON' } : { value };
  }
  const types = admittedTypes(schema, schemas);
  if (isFormType(type)) {
    if (!types.includes('object')) return undefined;
    const form = decodeFields(text, type);
    if (!form) return { unreadableAs: 'parts divided by the boundary that Content-Type names' };
    return { value: readForm(form, media, schemas) };
  }
  const isScalar = types.length > 0 && !types.includes('object') && !types.includes('array');
  return isScalar && baseMediaType(type) === 'text/plain' ? { value: fromText(text, schema, schemas) } : undefined;
}

function readForm({ entries, decode }: DecodedForm, { schema = {}, encoding }: MediaContract, schemas: Schemas): Json {
  const outer = flatten(schema, schemas);
  const readings = alternativesOf(schema, schemas).map((variant): Json => {
    const properties: Record<string, Schema> = { ...outer.properties, ...variant.properties };
    const declared = Object.keys(properties);
    const fields = Object.entries(properties).map(([name, field]): DeclaredField => ({
      style: 'form',
      explode: true,
      ...own(encoding, name),
      name,
      schema: field,
    }));
    const sent = fields.flatMap((field): [string, Json][] => {
      const value = readPairs(field, { entries, decode, declared }, schemas);
      return value === undefined ? [] : [[field.name, value]];
    });
    const members = fields.flatMap((field) => (isSpread(field, schemas) ? memberNames(field.schema, schemas) : []));
    const known = new Set([...declared, ...members]);
    const others = entries.filter(([key]) => !known.has(key) && !known.has(rootOf(key)));
    const rest = typed(toObject(others, decode), variant, schemas);
    return { ...(isObject(rest) && rest), ...Object.fromEntries(sent) };
  });
  return bestOf(readings, schema, schemas) ?? {};
}
