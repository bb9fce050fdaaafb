// Writes a reply that the spec declares: from its example if that obeys the schema, else from a sample.
import { toXml } from '../../collection/index.js';
import {
  type Json,
  type TextPair,
  baseMediaType,
  bodyKind,
  escapeComponent,
  isObject,
  isXml,
  matchMediaType,
  streamKind,
  stringifyJson,
  toText,
  tryParseJson,
} from '../../core/index.js';
import { type Example, type Media, type Reply, createSampler } from '../../openapi/index.js';
import { FORM, SIMPLE, toEntries, toPhrase } from '../../runtime/index.js';
import type { Schemas } from '../../schema/index.js';
import { writeStream } from './stream.js';

export function replyHeaders({ headers }: Reply, schemas: Schemas): TextPair[] {
  return headers.map(({ name, schema = { type: 'string' }, examples }) => {
    const value = createSampler(schemas).sample(schema, { direction: 'reply', name, examples });
    return [name, toPhrase(name, value, SIMPLE, String)];
  });
}

export function replyBody(media: Media, examples: Example[], schemas: Schemas): { type: string; body: string } {
  const { schema } = media;
  const type = concreteType(media.mediaType);
  const given = examples.map(({ value }) => value);
  const isJson = bodyKind(type) === 'json';
  // An example of XML or CSV is the finished text, which no schema of an object would admit.
  if (!isJson && typeof given[0] === 'string' && baseMediaType(type) !== 'text/plain') return { type, body: given[0] };
  const stream = streamKind(type) && writeStream(media, type, given, schemas);
  if (stream) return { type, body: stream };
  if (!schema) {
    if (isXml(type)) return { type, body: toXml(given[0] ?? {}, undefined, schemas) };
    const [value = isJson ? {} : ''] = given;
    const isWritten = typeof value === 'string' && (!isJson || tryParseJson(value) !== undefined);
    return { type, body: isWritten ? value : stringifyJson(value) };
  }
  const value = createSampler(schemas).sample(schema, { direction: 'reply', examples: given });
  return { type, body: isJson ? stringifyJson(value) : asText(value, type, media, schemas) };
}

function concreteType(mediaType: string): string {
  if (!baseMediaType(mediaType).includes('*')) return mediaType;
  if (mediaType.includes('*+')) return mediaType.replace('*+', 'sample+');
  const [family] = baseMediaType(mediaType).split('/');
  if (family === '*' || family === 'application') return 'application/json';
  return family === 'text' ? 'text/plain' : `${family}/octet-stream`;
}

function asText(value: Json, type: string, { schema }: Media, schemas: Schemas): string {
  if (typeof value !== 'object' || value === null) return toText(value ?? '');
  if (isXml(type)) return toXml(value, schema, schemas);
  if (bodyKind(type) === 'form' && isObject(value)) {
    return toEntries('', value, FORM, escapeComponent)
      .map((pair) => pair.join('='))
      .join('&');
  }
  return stringifyJson(value);
}

/** The offers that an Accept header admits, the best first. In a tie, JSON comes first. */
export function negotiate<T extends { mediaType: string }>(offers: T[], accept: string | undefined): T[] {
  const ranges = (accept?.trim() || '*/*').split(',');
  const isJson = ({ mediaType }: T): number => Number(bodyKind(mediaType) === 'json');

  function quality({ mediaType }: T): number {
    const range = matchMediaType(mediaType, ranges) ?? ranges.find((one) => matchMediaType(one, [mediaType]));
    if (range === undefined) return 0;
    const stated = Number(/;\s*q=([\d.]+)/i.exec(range)?.[1] ?? 1);
    // A type that is named beats one that a wildcard of the same quality covers.
    return baseMediaType(range).includes('*') ? stated * 0.9999 : stated;
  }

  return offers
    .filter((offer) => quality(offer) > 0)
    .toSorted((first, second) => quality(second) - quality(first) || isJson(second) - isJson(first));
}
