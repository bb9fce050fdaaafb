// Steps that publish or await a message, as requests to RabbitMQ's management API.
import {
  type Json,
  type JsonObject,
  type Template,
  mapLiteralText,
  parseDuration,
  toText,
  variable,
} from '../core/index.js';
import { RABBITMQ_URL, RABBITMQ_VHOST, type RabbitAction } from '../model/index.js';
import type { EntryReader } from './entry-reader.js';

const DEFAULT_WAIT_MS = 10_000;

export interface WrittenMessage {
  name: string;
  request: { method: string; url: string; body: Template };
  rabbit: RabbitAction;
}

/** `names` are templates, each of which becomes one segment. */
export function managementUrl(kind: string, ...names: string[]): string {
  const escape = (name: string): string => mapLiteralText(name, encodeURIComponent);
  return [variable(RABBITMQ_URL), 'api', kind, variable(RABBITMQ_VHOST), ...names.map(escape)].join('/');
}

/** The media type of a body that the user wrote, and the other headers. Null headers are left out. */
export function splitContentType(
  headers: JsonObject,
  body?: Template,
): { mediaType: string; others: [string, Template][] } {
  const given = Object.entries(headers).filter(([, value]) => value !== null);
  const type = given.find(([name]) => name.toLowerCase() === 'content-type');
  if (type && body !== undefined)
    return { mediaType: toText(type[1]), others: given.filter((header) => header !== type) };
  return { mediaType: typeof body === 'string' ? 'text/plain' : 'application/json', others: given };
}

/** The payload stays a JSON value until it is sent, so that a variable in it keeps its type. */
export function toPublish({ text, json, first }: EntryReader, pointer?: string): WrittenMessage {
  const exchange = first('exchange') ?? '';
  const routingKey = first('routingKey') ?? '';
  const written = json<Json>('body');
  const body = written === undefined ? '' : written;
  const { mediaType, others } = splitContentType(json('headers') ?? {}, body);
  return {
    name: `Publish to ${exchange || routingKey}`,
    rabbit: { does: 'publish', exchange, routingKey, pointer },
    request: {
      method: 'POST',
      url: managementUrl('exchanges', exchange || 'amq.default', 'publish'),
      body: {
        routing_key: routingKey,
        properties: {
          content_type: mediaType,
          ...text<JsonObject>('properties'),
          ...(others.length > 0 && { headers: Object.fromEntries(others) }),
        },
        payload: body,
        payload_encoding: 'string',
      },
    },
  };
}

/** Its request is a placeholder that names the variables it needs. The planner replaces it when it adds the queue. */
export function toReceive({ first }: EntryReader, pointer?: string): WrittenMessage {
  const exchange = first('exchange') ?? '';
  const routingKey = first('routingKey');
  const withinMs = parseDuration(first('within') ?? '') ?? DEFAULT_WAIT_MS;
  return {
    name: `Receive from ${exchange}`,
    rabbit: { does: 'receive', exchange, routingKey, withinMs, pointer },
    request: { method: 'POST', url: managementUrl('exchanges', exchange), body: routingKey ?? '' },
  };
}
