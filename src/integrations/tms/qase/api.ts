import {
  type ServiceCall,
  ServiceError,
  isObject,
  printable,
  serverMessage,
  stringifyJson,
} from '../../../core/index.js';
import { createClient, masker } from '../../../secrets/index.js';
import { type RetryOptions, type Say, retrying } from '../service.js';
import type { QaseSettings } from './settings.js';

/** Gives the `result` of Qase's reply. */
export type QaseApi = <T = unknown>(call: ServiceCall) => Promise<T>;

export function createQaseApi(settings: QaseSettings, say: Say, retry: RetryOptions = settings): QaseApi {
  const { apiUrl, token, debug } = settings;
  const client = createClient({
    service: 'Qase',
    baseUrl: apiUrl,
    headers: { token },
    secrets: [token],
    log: debug ? say : undefined,
    ...retrying(retry, say),
  });

  return async <T>(call: ServiceCall) => {
    const reply = await client(call);
    if (!isObject(reply)) return undefined as T;
    if (reply.status !== false) return reply.result as T;
    const said = serverMessage(masker([token])(stringifyJson(reply))).text;
    throw new ServiceError(`Qase did not accept ${call.method} ${call.path}: ${printable(said)}`, 200);
  };
}
