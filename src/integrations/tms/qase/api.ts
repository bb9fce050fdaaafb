import {
  type Call,
  type ClientOptions,
  ServiceError,
  isObject,
  printable,
  serverMessage,
  stringifyJson,
} from '../../../core/index.js';
import { createClient } from '../../../secrets/index.js';
import { type Say, announceWaits } from '../service.js';
import type { Settings } from './settings.js';

export interface RunEntity {
  id: number;
  title: string;
  start_time?: string | null;
  status_text?: string;
  stats?: { total?: number; untested?: number };
}

/** Gives the `result` of Qase's reply. */
export type Api = <T = unknown>(call: Call) => Promise<T>;

export function createApi(settings: Settings, say: Say, more?: Partial<ClientOptions>): Api {
  const { apiUrl, token, timeoutMs, retries, backoffMs, debug } = settings;
  const client = createClient({
    service: 'Qase',
    baseUrl: apiUrl,
    headers: { token },
    secrets: [token],
    timeoutMs,
    retries,
    backoffMs,
    log: debug ? say : undefined,
    onWait: announceWaits(say),
    ...more,
  });

  return async <T>(call: Call) => {
    const reply = await client(call);
    if (!isObject(reply)) return undefined as T;
    if (reply.status !== false) return reply.result as T;
    const said = serverMessage(stringifyJson(reply).replaceAll(token, '***')).text;
    throw new ServiceError(`Qase did not accept ${call.method} ${call.path}: ${printable(said)}`, 200);
  };
}
