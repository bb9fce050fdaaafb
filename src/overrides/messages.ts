// Steps that publish or await a message, as requests to RabbitMQ's management API.
import { type JsonObject, type Template, toText, variable } from '../core/index.js';
import { RABBITMQ_URL, RABBITMQ_VHOST, type RabbitAction } from '../model/index.js';

const DEFAULT_WAIT_MS = 10_000;

export interface WrittenMessage {
  name: string;
  request: { method: string; url: string; body: Template };
  rabbit: RabbitAction;
}

interface Address extends Pick<RabbitAction, 'routingKey' | 'pointer'> {
  exchange?: string;
}

interface Message extends Address {
  headers?: JsonObject;
  properties?: JsonObject;
  body?: Template;
}

/** `names` are templates, each of which becomes one segment. */
export function managementUrl(kind: string, ...names: string[]): string {
  const escape = (name: string): string =>
    name.replace(/(\{\{[^{}]+\}\})|[^]/gu, (character, whole?: string) => whole ?? encodeURIComponent(character));
  return [variable(RABBITMQ_URL), 'api', kind, variable(RABBITMQ_VHOST), ...names.map(escape)].join('/');
}

/** The payload stays a JSON value until it is sent, so that a variable in it keeps its type. */
export function publishStep(message: Message): WrittenMessage {
  const { exchange = '', routingKey = '', pointer, headers = {}, properties, body = '' } = message;
  const given = Object.entries(headers).filter(([, value]) => value !== null);
  const type = given.find(([name]) => name.toLowerCase() === 'content-type');
  const others = given.filter((header) => header !== type);
  return {
    name: `Publish to ${exchange || routingKey}`,
    rabbit: { does: 'publish', exchange, routingKey, pointer },
    request: {
      method: 'POST',
      url: managementUrl('exchanges', exchange || 'amq.default', 'publish'),
      body: {
        routing_key: routingKey,
        properties: {
          content_type: type ? toText(type[1]) : typeof body === 'string' ? 'text/plain' : 'application/json',
          ...properties,
          ...(others.length > 0 && { headers: Object.fromEntries(others) }),
        },
        payload: body,
        payload_encoding: 'string',
      },
    },
  };
}

/** Its request only names the variables that it needs. The real one is made with its queue, once it has a place. */
export function receiveStep(
  { exchange = '', routingKey, pointer }: Address,
  withinMs = DEFAULT_WAIT_MS,
): WrittenMessage {
  return {
    name: `Receive from ${exchange}`,
    rabbit: { does: 'receive', exchange, routingKey, withinMs, pointer },
    request: { method: 'POST', url: managementUrl('exchanges', exchange), body: routingKey ?? '' },
  };
}
