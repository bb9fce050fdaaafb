// What Cloud and Server/DC do differently on the wire.
import {
  type Client,
  type Json,
  type ServiceCall,
  ServiceError,
  isObject,
  serverMessage,
  stringifyJson,
  toText,
} from '../../../core/index.js';
import { createClient, masker } from '../../../secrets/index.js';
import { type RetryOptions, type Say, retrying, unexpectedReply } from '../service.js';
import type { XraySettings } from './settings.js';

const SEARCH = `query ($jql: String) {
  getTestExecutions(jql: $jql, limit: 100, start: 0) { results { jira(fields: ["key", "summary"]) } }
}`;

export interface Issue {
  key: string;
  summary?: string;
}

interface Imported {
  key: string;
  /** Server/DC may refuse single Tests inside a 200. */
  errors: string[];
}

export interface XrayApi {
  statuses(): Promise<string[]>;
  /** The first page of executions: every search here has one answer at most, or needs none. */
  executions(jql: string): Promise<Issue[]>;
  /** With `issue`, a new execution gets those Jira fields. */
  import(results: object, more: Pick<ServiceCall, 'repeatable' | 'recover'> & { issue?: object }): Promise<Imported>;
}

/** Xray Cloud counts requests over five minutes, so the waits must outlast that, with or without `Retry-After`. */
const LONGEST_WAIT_MS = 310_000;
const RATE_LIMIT_WAITS = 15;

/** Server takes the credentials in each request. Cloud has no `authorization` until its client has logged in. */
export function loginOf(settings: XraySettings): { authorization?: string; secrets: string[] } {
  const { isCloud, clientSecret, token, username, password } = settings;
  if (isCloud) return { secrets: [clientSecret] };
  if (username === undefined) return { authorization: `Bearer ${token}`, secrets: [token] };
  const basic = Buffer.from(`${username}:${password}`).toString('base64');
  return { authorization: `Basic ${basic}`, secrets: [basic, password] };
}

export function createXrayApi(settings: XraySettings, say: Say, retry: RetryOptions = settings): XrayApi {
  const { isCloud, cloudUrl, jiraUrl, clientId, clientSecret } = settings;
  const { authorization, secrets } = loginOf(settings);
  const headers: Record<string, string> = authorization ? { authorization } : {};
  const baseUrl = isCloud ? `${cloudUrl}/api/v2` : jiraUrl;
  const retries = retrying({ rateLimitWaits: RATE_LIMIT_WAITS, ...retry }, say);
  const options = { service: 'Xray', baseUrl, secrets, longestWaitMs: LONGEST_WAIT_MS, ...retries };
  const client = createClient({ ...options, headers });
  const masked = masker(secrets);

  async function logIn(): Promise<void> {
    const body = { client_id: clientId, client_secret: clientSecret };
    const anonymous = createClient({ ...options, headers: {} });
    const token = await anonymous({ method: 'POST', path: '/authenticate', body, repeatable: true }).catch(
      // A 400 would be taken for the fault of a result, so it is passed on as a 401.
      (error: ServiceError) => Promise.reject(error.status === 400 ? new ServiceError(error.message, 401) : error),
    );
    if (typeof token !== 'string' || !token) throw unexpectedReply('Xray', '/authenticate');
    secrets.push(token);
    headers.authorization = `Bearer ${token}`;
  }

  const send: Client = async (call) => {
    if (!isCloud) return client(call);
    if (!headers.authorization) await logIn();
    return client(call).catch(async (error: ServiceError) => {
      if (error.status !== 401) throw error;
      await logIn();
      return client(call);
    });
  };

  async function query<T>(text: string, variables = {}): Promise<T> {
    const reply = await send({ method: 'POST', path: '/graphql', body: { query: text, variables }, repeatable: true });
    if (isObject(reply) && Array.isArray(reply.errors) && reply.errors.length > 0) {
      throw new ServiceError(`Xray refused a query: ${serverMessage(masked(stringifyJson(reply.errors))).text}`, 200);
    }
    if (!isObject(reply) || !isObject(reply.data)) throw unexpectedReply('Xray', '/graphql');
    return reply.data as T;
  }

  function listed<T>(rows: T[] | undefined, what: string): T[] {
    if (!Array.isArray(rows)) throw unexpectedReply('Xray', what);
    return rows;
  }

  return {
    async statuses() {
      type Statuses = { name: string }[];
      const rows = isCloud
        ? (await query<{ getStatuses?: Statuses }>('query { getStatuses { name } }')).getStatuses
        : ((await send({ method: 'GET', path: '/rest/raven/1.0/api/settings/teststatuses' })) as Statuses);
      return listed(rows, 'the list of statuses').map(({ name }) => name);
    },
    async executions(jql) {
      if (isCloud) {
        const data = await query<{ getTestExecutions?: { results: { jira: Issue }[] } }>(SEARCH, { jql });
        return listed(data.getTestExecutions?.results, 'a search').map(({ jira }) => jira);
      }
      const path = `/rest/api/2/search?${new URLSearchParams({ jql, fields: 'summary' })}`;
      const reply = (await send({ method: 'GET', path })) as {
        issues: { key: string; fields?: { summary: string } }[];
      };
      return listed(reply?.issues, 'a search').map(({ key, fields }) => ({ key, summary: fields?.summary }));
    },
    async import(results, { issue, ...again }) {
      const path = `${isCloud ? '' : '/rest/raven/2.0'}/import/execution${issue ? '/multipart' : ''}`;
      const body = issue ? asFiles({ [isCloud ? 'results' : 'result']: results, info: issue }) : results;
      const reply = await send({ method: 'POST', path, body, ...again });
      const execution = isObject(reply) ? (reply.testExecIssue ?? reply) : undefined;
      if (!isObject(reply) || !isObject(execution) || typeof execution.key !== 'string')
        throw unexpectedReply('Xray', path);
      const texts = (value: Json | undefined): string[] => [value ?? []].flat().map((one) => masked(toText(one)));
      for (const message of texts(reply.infoMessages)) say(message);
      return { key: execution.key, errors: texts(isObject(reply.testIssues) ? reply.testIssues.error : undefined) };
    },
  };
}

function asFiles(parts: Record<string, object>): FormData {
  const form = new FormData();
  for (const [field, value] of Object.entries(parts)) {
    form.append(field, new Blob([stringifyJson(value)], { type: 'application/json' }), `${field}.json`);
  }
  return form;
}
