import { randomUUID } from 'node:crypto';
import http, { type ClientRequest } from 'node:http';
import https from 'node:https';
import type { NewmanRunOptions } from 'newman';
import { isBuilt } from '../../collection/index.js';
import { LONGEST_TIMER_MS } from '../../core/index.js';
import { BASE_URL_VARIABLE, LANE_VARIABLE } from '../../runtime/index.js';
import { DEFAULT_TIMEOUT_MS, type NewmanOptions, type RunnableSuite, type SuiteVariable } from '../types.js';

export function toNewmanOptions(suite: RunnableSuite, options: NewmanOptions): NewmanRunOptions {
  const { collection, baseUrl, variables = [], globals = [] } = suite;
  const base = baseUrl === undefined ? [] : [{ key: BASE_URL_VARIABLE, value: baseUrl }];
  const { iterationCount, timeoutScript, delayRequest, insecure, cookieJar, workingDir } = options;
  const { sslClientCert, sslClientKey, sslClientPassphrase, sslClientCertList, sslExtraCaCerts } = options;
  const timeoutRequest = Math.min(options.timeoutRequest ?? DEFAULT_TIMEOUT_MS, LONGEST_TIMER_MS);
  return {
    collection,
    environment: toScope([...variables, ...base]),
    globals: toScope([...globals, { key: LANE_VARIABLE, value: randomUUID() }]),
    iterationData: withoutBigints(options.iterationData),
    timeoutRequest,
    requestAgents: timeoutRequest > 0 ? agentsWithDeadline(timeoutRequest) : undefined,
    ignoreRedirects: options.ignoreRedirects || isBuilt(collection),
    iterationCount,
    timeoutScript,
    delayRequest,
    insecure,
    cookieJar,
    workingDir,
    sslClientCert,
    sslClientKey,
    sslClientPassphrase,
    sslClientCertList,
    sslExtraCaCerts,
    // Newman takes what is not set here from a .newmanrc, and these would cut the run short or print secrets.
    bail: false,
    folder: '',
    reporters: false,
    timeout: 0,
  } as unknown as NewmanRunOptions;
}

function toScope(variables: SuiteVariable[]): { values: unknown } {
  const latest = new Map(variables.map(({ key, value }) => [key, { key, value }]));
  return { values: withoutBigints([...latest.values()]) };
}

/** The sandbox takes no `bigint`. As text, a 64-bit id keeps its digits. */
function withoutBigints(value: unknown): unknown {
  return value && JSON.parse(JSON.stringify(value, (_, part) => (typeof part === 'bigint' ? String(part) : part)));
}

/** Node calls `addRequest` for each request, though its types leave it out. */
type AgentClass = new (options: http.AgentOptions) => { addRequest(request: ClientRequest, ...rest: unknown[]): void };

/**
 * Newman's `requestAgents`, which end a request that takes longer than this in all.
 * Its own timeout counts only silence, so a stream of events would hold up a run for ever.
 */
function agentsWithDeadline(ms: number): Record<'http' | 'https', object> {
  function agentOn(Base: unknown): object {
    class Agent extends (Base as AgentClass) {
      override addRequest(request: ClientRequest, ...rest: unknown[]): void {
        const expire = (): unknown =>
          request.destroy(Object.assign(new Error(`no whole reply in ${ms} ms`), { code: 'ETIMEDOUT' }));
        const timer = setTimeout(expire, ms).unref();
        request.once('close', () => clearTimeout(timer));
        super.addRequest(request, ...rest);
      }
    }
    // Newman pools agents by the name of their class, across runs.
    Object.defineProperty(Agent, 'name', { value: `Deadline${ms}` });
    return { agentClass: Agent, agentOptions: { keepAlive: true } };
  }
  return { http: agentOn(http.Agent), https: agentOn(https.Agent) };
}
