import { type Json, type ServiceCall, isObject } from '../../../core/index.js';
import { createClient } from '../../../secrets/index.js';
import { type RetryOptions, type Say, retrying, unexpectedReply } from '../service.js';
import type { TestRailSettings } from './settings.js';

/** A path is a method with its ids and `&` parameters: the whole route is inside the query string. */
export interface TestRailApi {
  get<T>(path: string): Promise<T>;
  /** Every page of a list. */
  list<T>(path: string, name: string): Promise<T[]>;
  post<T>(path: string, body: object, again?: Pick<ServiceCall, 'repeatable' | 'recover'>): Promise<T>;
  /** No write has an idempotency key, so after a lost reply `find` looks for what it would have made. */
  create<T extends { id: number }>(path: string, body: object, find: () => Promise<T | undefined>): Promise<T>;
}

export function loginSecrets({ username, apiKey }: TestRailSettings): [basic: string, apiKey: string] {
  return [Buffer.from(`${username}:${apiKey}`).toString('base64'), apiKey];
}

export function createTestRailApi(settings: TestRailSettings, say: Say, retry: RetryOptions = settings): TestRailApi {
  const secrets = loginSecrets(settings);
  const headers = { authorization: `Basic ${secrets[0]}` };
  const baseUrl = `${settings.domain}/index.php?/api/v2/`;
  const options = { service: 'TestRail', baseUrl, headers, secrets, ...retrying(retry, say) };
  const write = createClient(options);
  // TestRail wants the type on a request without a body too.
  const read = createClient({ ...options, headers: { ...headers, 'content-type': 'application/json' } });

  return {
    async get<T>(path: string) {
      const reply = await read({ method: 'GET', path });
      if (typeof reply !== 'object' || reply === null) throw unexpectedReply('TestRail', path);
      return reply as T;
    },
    async list<T>(first: string, name: string) {
      const rows: Json[] = [];
      const asked = new Set<string>();
      for (let path: string | undefined = first; path;) {
        if (asked.has(path)) throw unexpectedReply('TestRail', path);
        asked.add(path);
        const reply: Json | undefined = await read({ method: 'GET', path });
        // Before version 6.7, a list is a bare array.
        const page = isObject(reply) ? reply[name] : reply;
        if (!Array.isArray(page)) throw unexpectedReply('TestRail', path);
        for (const row of page) rows.push(row);
        const next: Json | undefined = isObject(reply) && isObject(reply._links) ? reply._links.next : undefined;
        path = typeof next === 'string' ? next.replace(/^.*?api\/v2\//, '').replace(/&limit=0\b/, '&limit=250') : '';
      }
      return rows as T[];
    },
    post: <T>(path: string, body: object, again = {}) => write({ method: 'POST', path, body, ...again }) as Promise<T>,
    async create<T>(path: string, body: object, find: () => Promise<T | undefined>) {
      const made = await write({ method: 'POST', path, body, recover: find as ServiceCall['recover'] });
      if (!isObject(made) || made.id === undefined) throw unexpectedReply('TestRail', path);
      return made as T;
    },
  };
}
