import { parseUrl } from '../../../../config/index.js';
import type { JournalWriter } from '../../../../journal/index.js';
import { reasonOf } from '../../../../run/index.js';
import type { TestOutcome } from '../../results.js';
import { type Credentials, withCredentials } from '../credentials.js';
import type { ProviderSession } from '../steps/index.js';
import {
  type ConnectionOptions,
  type Headers,
  type RawReply,
  type RawRequest,
  send,
  toMessage,
  withHeaders,
} from '../wire.js';
import type { PactHandlers } from './handlers.js';

/** The provider under test, and the ways to set up its states. */
export interface Provider {
  /** Absent if there are only messages to verify. */
  baseUrl?: URL;
  stateUrl?: URL;
  transport: ConnectionOptions;
  handlers: PactHandlers;
  handlerTimeoutMs: number;
  /** The names of all fixtures. */
  fixtures: string[];
  /** The names of the headers that hold the spec's API keys. */
  keyNames: string[];
  session: ProviderSession;
  journal: Pick<JournalWriter, 'learn'>;
}

/** Sends a request to the host of `url`. The outcome is a pass if there was any reply. */
export async function sendToProvider(
  { transport, journal }: Provider,
  url: URL,
  plain: RawRequest,
  credentials?: Credentials,
): Promise<{ outcome: TestOutcome; reply?: RawReply }> {
  const { authorization } = parseUrl(url.href).access.headers;
  const own: Headers = authorization ? [['Authorization', authorization]] : [];
  const addressed = { ...plain, headers: withHeaders(plain.headers, [['Host', url.host], ...own]) };
  const sent = credentials ? withCredentials(addressed, url.hostname, credentials) : addressed;
  const request = { method: sent.method, url: url.origin + sent.path, ...toMessage(sent) };
  const startedAt = Date.now();
  try {
    const reply = await send(url.origin, sent, transport);
    const received = { status: reply.status, latencyMs: Date.now() - startedAt, ...toMessage(reply) };
    journal.learn({ request, reply: received });
    return { outcome: { verdict: 'passed', checks: [], request, reply: received }, reply };
  } catch (error) {
    return { outcome: { verdict: 'errored', reason: reasonOf(error as Error), checks: [], request } };
  }
}
