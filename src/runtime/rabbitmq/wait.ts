import { type Json, toText } from '../../core/index.js';
import { type Check, MESSAGES_PER_POLL } from '../../model/index.js';
import { type Received, toReceived } from '../reply/index.js';
import { type ChecksOrWait, afterFailure } from '../steps/index.js';
import { type BrokerCall, type Envelope, endWithCheck } from './call.js';

const POLL_MS = 200;

/** Others may publish to the exchange too, so a message that does not match does not end the wait. */
export function awaitMessage(call: BrokerCall): ChecksOrWait {
  const { reply, host, listener, retries, progress, withinMs = 0, examine } = call;
  const batch = reply.json as unknown as Envelope[];
  for (const envelope of batch.filter((one) => !isSame(one, listener.trigger))) {
    const checks = examine(asReceived(envelope));
    if (distance(checks) === 0) return { checks: [...endWithCheck('A message comes', call).checks, ...checks] };
    progress.count += 1;
    if (!progress.nearest || distance(checks) < distance(progress.nearest.checks)) {
      progress.nearest = { routingKey: envelope.routing_key, checks };
    }
  }
  const everyMs = batch.length < MESSAGES_PER_POLL ? POLL_MS : 0;
  const wait = afterFailure(retries, { forMs: withinMs, everyMs }, host.now());
  if (wait !== undefined) return { checks: [], wait };
  // On a busy exchange, the answer may have come in time and still stand behind others.
  progress.backlog =
    progress.backlog === undefined ? (batch.at(-1)?.message_count ?? 0) : progress.backlog - batch.length;
  return progress.backlog > 0 && batch.length > 0 ? { checks: [], wait: 0 } : timeOut(call);
}

function timeOut(call: BrokerCall): ChecksOrWait {
  const { count, nearest } = call.progress;
  const { exchange, routingKey, withinMs = 0, listener } = call;
  const key = routingKey === undefined ? '' : ` with the routing key "${routingKey}"`;
  const expected = `message${key} within ${withinMs / 1000} s`;
  if (!nearest) {
    const isPartial = routingKey === undefined && listener.exchanges.get(exchange)?.type === 'direct';
    const actual = isPartial ? 'none under the keys that are bound to this direct exchange: name a routingKey' : 'none';
    return endWithCheck('A message comes', call, { expected: `a ${expected}`, actual });
  }
  const which = count === 1 ? '1 that does not match' : `${count} that do not match; the nearest is told here`;
  const fault = { expected: `a matching ${expected}`, actual: `${which} (routing key "${nearest.routingKey}")` };
  return { checks: [...endWithCheck('A message matches', call, fault).checks, ...nearest.checks], hasMessage: true };
}

/** Compares by content. A marker would change the trigger, and a service might copy the marker to its answer. */
function isSame(one: Envelope, other: Envelope | undefined): boolean {
  return one.exchange === other?.exchange && one.routing_key === other.routing_key && one.payload === other.payload;
}

/**
 * How far a message is from passing. A missing field or another fixed value weighs more: it suggests somebody else's
 * message.
 */
function distance(checks: Check[]): number {
  const findings = checks.flatMap((check) => check.findings);
  return findings.reduce((sum, { keyword = 'const', keys }) => {
    if (keys?.length === 0 && /^(type|json)$/.test(keyword)) return sum + 1000;
    return sum + (/^(const|enum|required)$/.test(keyword) ? 3 : 1);
  }, 0);
}

/** A message as a reply: its properties and routing key stand among its headers. */
export function asReceived({ routing_key, properties, payload }: Envelope): Received {
  const { headers: own, content_type: type, ...others } = properties;
  const fields = { routing_key, ...others, ...own, ...(type && { 'Content-Type': type }) };
  const headers = Object.entries(fields).map(([key, value]) => ({ key, value: toText(value as Json) }));
  // The text of a message is compared with its BOM, if it has one.
  return { ...toReceived(200, headers, payload), text: payload };
}
