import { setTimeout as sleep } from 'node:timers/promises';
import { isUrl, parseUrl } from '../../config/index.js';
import { InputError, ServiceError } from '../../core/index.js';
import { createClient } from '../../secrets/index.js';
import type { MonitorStore } from './store.js';

const OUTBOX_LIMIT = 20;
const TIMEOUT_MS = 10_000;
const RETRIES = 2;
/** With these statuses the webhook refuses one message for good. It may still accept the next. */
const REFUSALS = [400, 413, 422];

/** An upper bound on the time to send one message, with all its retries and pauses. */
export const LONGEST_SEND_MS = 10 * TIMEOUT_MS;

export interface Webhook {
  /** The URL, and the parts of it that a reply may echo. */
  secrets: string[];
  /** Throws `ServiceError`. */
  send(text: string): Promise<void>;
}

export function createWebhook(location: string): Webhook {
  if (!isUrl(location) || !URL.canParse(location)) {
    const hint = 'It starts with https:// or http://. Keep it in the variable WAYBILL_WEBHOOK.';
    throw new InputError({ code: 'bad-webhook', message: '--webhook is not a valid URL', hint });
  }
  const { url, access } = parseUrl(location);
  const lastSegment = url.pathname.split('/').at(-1) ?? '';
  const parts = [url.pathname + url.search, url.pathname, lastSegment, ...url.searchParams.values()];
  const secrets = [location, ...[...parts, new URL(location).password].filter((part) => part.length >= 12)];
  const call = createClient({
    service: 'The webhook',
    baseUrl: url.href,
    headers: access.headers,
    secrets: [...secrets, ...(url.pathname.length > 1 ? [url.pathname] : [])],
    timeoutMs: TIMEOUT_MS,
    retries: RETRIES,
    rateLimitWaits: RETRIES,
    backoffMs: 500,
    wait: (ms) => (ms > TIMEOUT_MS ? Promise.reject(new ServiceError('The webhook asks for a long pause')) : sleep(ms)),
  });
  return {
    secrets,
    async send(text) {
      try {
        await call({ method: 'POST', path: '', body: { text, mrkdwn: false }, repeatable: true });
      } catch (error) {
        // Slack's answer is "ok", which is not JSON.
        if (!(error instanceof ServiceError && error.status !== undefined && error.status < 300)) throw error;
      }
    },
  };
}

/** Sends the waiting alerts in order, until one must be tried again. Calls `onSend` before each. */
export async function emptyOutbox(
  webhook: Webhook,
  store: MonitorStore,
  { warn, onSend }: { warn(message: string): void; onSend(): void },
): Promise<void> {
  const { outbox } = store.state;
  if (outbox.length > OUTBOX_LIMIT) {
    outbox.splice(0, outbox.length - OUTBOX_LIMIT);
    warn('Too many alerts are waiting, so the oldest is dropped [alert-unsent]');
  }
  for (const text of outbox.slice()) {
    onSend();
    try {
      await webhook.send(text);
    } catch (error) {
      const { message, status = 0 } = error as ServiceError;
      const isRefused = REFUSALS.includes(status);
      const consequence = isRefused ? 'is dropped' : 'is sent again after the next run';
      warn(`The alert ${consequence}. ${message} [alert-unsent]`);
      if (!isRefused) return;
    }
    outbox.shift();
    await store.save();
  }
}
