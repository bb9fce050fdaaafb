import { randomUUID } from 'node:crypto';
import type { NewmanRunOptions } from 'newman';
import { isBuilt } from '../../collection/index.js';
import { BASE_URL_VARIABLE, LANE_VARIABLE } from '../../runtime/index.js';
import {
  DEFAULT_MAX_REPLY_SIZE,
  DEFAULT_TIMEOUT_MS,
  type NewmanOptions,
  type RunnableSuite,
  type SuiteVariable,
} from '../types.js';
import { limitTransfers } from './transfer.js';

export function toNewmanOptions(suite: RunnableSuite, options: NewmanOptions): NewmanRunOptions {
  const { collection, baseUrl, variables = [], globals = [] } = suite;
  const base = baseUrl === undefined ? [] : [{ key: BASE_URL_VARIABLE, value: baseUrl }];
  const { iterationCount, delayRequest, insecure, cookieJar, workingDir } = options;
  const { sslClientCert, sslClientKey, sslClientPassphrase, sslClientCertList, sslExtraCaCerts } = options;
  const { timeoutRequest = DEFAULT_TIMEOUT_MS, maxReplySize = DEFAULT_MAX_REPLY_SIZE } = options;
  return {
    collection,
    environment: toScope([...variables, ...base]),
    globals: toScope([...globals, { key: LANE_VARIABLE, value: randomUUID() }]),
    iterationData: withoutBigints(options.iterationData),
    // waybill keeps the time of requests itself.
    timeoutRequest: 0,
    requestAgents: limitTransfers({
      timeoutMs: timeoutRequest,
      maxBytes: maxReplySize,
      streamMs: options.maxStreamTime,
    }),
    ignoreRedirects: options.ignoreRedirects || isBuilt(collection),
    iterationCount,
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
