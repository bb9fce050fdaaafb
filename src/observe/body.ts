// Reads a reply as a value, and finds the schema that describes it.
import {
  type Json,
  declarationOf,
  decodeBody,
  decodeEvents,
  decodeLines,
  isXml,
  matchMediaType,
  parseXml,
  streamKind,
  valueOfLine,
  withParsedData,
} from '../core/index.js';
import { type ReceivedReply, headerOf } from '../model/index.js';
import type { Media, Operation } from '../openapi/index.js';
import { type Schema, type Schemas, describesEvent, flatten, readXml } from '../schema/index.js';
import { MASK } from '../secrets/index.js';

export interface ReplyBody {
  /** Undefined for a body that is empty, or is no JSON, XML or stream. Null after a 204. */
  value?: Json;
  schema?: Schema;
  isXml?: boolean;
}

/** Undefined if the reply no longer holds the body as it came. */
export function readBody(reply: ReceivedReply, schemas: Schemas, operation?: Operation): ReplyBody | undefined {
  if (reply.cut) return undefined;
  if (reply.status === 204) return { value: null };
  const type = headerOf(reply.headers, 'content-type') ?? '';
  const media = operation && mediaOf(operation, reply.status, type);
  const { text, json } = decodeBody(reply.body ?? '');
  const kind = streamKind(type);
  if (kind === 'events') {
    const item = itemSchemaOf(media, schemas);
    const event = describesEvent(item, schemas) ? item : { properties: { data: item } };
    return { value: decodeEvents(text, reply.unfinished)?.map(withParsedData), schema: { items: event } };
  }
  if (kind && !Array.isArray(json)) {
    const value = decodeLines(text, reply.unfinished).map(valueOfLine);
    return { value, schema: { items: itemSchemaOf(media, schemas) } };
  }
  if (json !== undefined) return { value: json, schema: media?.schema };

  const xml = isXml(type) ? parseXml(text) : undefined;
  if (xml && 'root' in xml) {
    return { value: readXml(xml.root, schemas, media?.schema).value, schema: media?.schema, isXml: true };
  }
  // A mask in place of a secret may have broken the syntax.
  return xml?.isTooLarge || text.includes(MASK) ? undefined : {};
}

function mediaOf({ replies }: Operation, status: number, type: string): Media | undefined {
  const content = replies[declarationOf(status, Object.keys(replies)) ?? '']?.content ?? [];
  const declared = content.map(({ mediaType }) => mediaType);
  const covering = matchMediaType(type, declared);
  return content.find(({ mediaType }) => mediaType === covering) ?? content[0];
}

/** Before OpenAPI 3.2, `schema` describes a whole stream in some specs, and one item in others. */
function itemSchemaOf(media: Media | undefined, schemas: Schemas): Schema {
  const { itemSchema, schema = {} } = media ?? {};
  return itemSchema ?? flatten(schema, schemas).items ?? schema;
}
