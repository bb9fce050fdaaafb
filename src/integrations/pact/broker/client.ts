import {
  InputError,
  type Json,
  type JsonObject,
  type ServiceCall,
  ServiceError,
  type Terminal,
  isObject,
  valueAt,
} from '../../../core/index.js';
import { createClient } from '../../../secrets/index.js';
import type { Broker } from './settings.js';

export interface BrokerClient {
  /** Without credentials. */
  url: string;
  /** `href` is a link that the broker gave, or a path under its URL: `/` is the index. Throws `ServiceError`. */
  get(href: string): Promise<JsonObject>;
  /** As `get`, but gives the text, for `parsePact`. */
  getText(href: string): Promise<string>;
  /** Each of the broker's writes does no harm when it is repeated, so each is retried. */
  send(method: ServiceCall['method'], href: string, body: object): Promise<JsonObject>;
}

/** Pauses are announced on `err`. */
export function connectBroker(broker: Broker, err?: Terminal): BrokerClient {
  const { url, authorization, secrets } = broker;
  const client = createClient({
    service: 'The Pact Broker',
    baseUrl: new URL(url).origin,
    headers: { accept: 'application/hal+json, application/json', ...(authorization && { authorization }) },
    secrets,
    retries: 3,
    backoffMs: 500,
    onWait: (reason, ms) => err?.write(`Trying again in ${ms / 1000} s: ${reason}\n`),
  });

  /** Only the path of a link is used: behind a proxy the broker names another host, which must not get the credentials. */
  function pathOf(href: string): string {
    const { pathname, search } = new URL(URL.canParse(href) ? href : url + href);
    return pathname + search;
  }

  async function send(method: ServiceCall['method'], href: string, body?: object): Promise<JsonObject> {
    const answer = await client({ method, path: pathOf(href), body, repeatable: true });
    if (isObject(answer)) return answer;
    throw new ServiceError(`The Pact Broker's answer to ${method} ${pathOf(href)} is not a JSON object`, 200);
  }
  return {
    url,
    send,
    get: (href) => send('GET', href),
    getText: async (href) => String(await client({ method: 'GET', path: pathOf(href), asText: true })),
  };
}

/** The address of a resource's link, with each `{name}` filled in. Throws `ServiceError` if there is no such link. */
export function linkOf(resource: Json, relation: string, values: Record<string, string> = {}): string {
  const href = valueAt(resource, ['_links', relation, 'href']);
  if (typeof href !== 'string') throw new ServiceError(`The Pact Broker's answer has no link "${relation}"`, 200);
  return href.replace(/\{(\w+)\}/g, (_, name: string) => encodeURIComponent(values[name] ?? ''));
}

/** Turns a 401 or a 403 into bad input. Only for a failure before anything was done. */
export function asCredentialsError(error: unknown): unknown {
  if (!(error instanceof ServiceError) || ![401, 403].includes(error.status ?? 0)) return error;
  return new InputError({
    code: 'broker-refused',
    message: error.message,
    hint: 'Check PACT_BROKER_TOKEN, or PACT_BROKER_USERNAME and PACT_BROKER_PASSWORD.',
  });
}
