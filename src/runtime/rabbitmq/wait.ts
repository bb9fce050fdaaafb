import { type Json, toText, tryParseJson } from '../../core/index.js';
import { type Check, MESSAGES_PER_POLL } from '../../model/index.js';
import { type Received, afterFailure } from '../reply/index.js';
import { type Dialogue, type Ruling, rule } from './dialogue.js';
import { type Envelope, type Progress, progressOf } from './memory.js';

const POLL_MS = 200;

/** Others may publish to the exchange too, so a message that does not match ends no wait. */
export function awaitMessage(dialogue: Dialogue): Ruling {
  const { reply, memory, patience, withinMs = 0, examine } = dialogue;
  const progress = progressOf(patience);
  const batch = reply.json as unknown as Envelope[];
  for (const envelope of batch.filter((one) => !isSame(one, memory.trigger))) {
    const checks = examine(asReceived(envelope));
    if (distance(checks) === 0) return { checks: [...rule('A message comes', dialogue).checks, ...checks] };
    progress.count += 1;
    if (!progress.nearest || distance(checks) < distance(progress.nearest.checks)) {
      progress.nearest = { routingKey: envelope.routing_key, checks };
    }
  }
  const wait = afterFailure(patience, { forMs: withinMs, everyMs: batch.length < MESSAGES_PER_POLL ? POLL_MS : 0 });
  if (wait !== undefined) return { checks: [], wait };
  // On a busy exchange, the answer may have come in time and still stand behind others.
  progress.backlog =
    progress.backlog === undefined ? (batch.at(-1)?.message_count ?? 0) : progress.backlog - batch.length;
  return progress.backlog > 0 && batch.length > 0 ? { checks: [], wait: 0 } : giveUp(dialogue, progress);
}

function giveUp(dialogue: Dialogue, { count, nearest }: Progress): Ruling {
  const { exchange, routingKey, withinMs = 0, memory } = dialogue;
  const key = routingKey === undefined ? '' : ` with the routing key "${routingKey}"`;
  const expected = `message${key} within ${withinMs / 1000} s`;
  if (!nearest) {
    const isPartial = routingKey === undefined && memory.exchanges.get(exchange)?.type === 'direct';
    const actual = isPartial ? 'none under the keys that are bound to this direct exchange: name a routingKey' : 'none';
    return rule('A message comes', dialogue, { expected: `a ${expected}`, actual });
  }
  const which = count === 1 ? '1 that does not match' : `${count} that do not match; the nearest is told here`;
  const fault = { expected: `a matching ${expected}`, actual: `${which} (routing key "${nearest.routingKey}")` };
  return { checks: [...rule('A message matches', dialogue, fault).checks, ...nearest.checks] };
}

/** By content, since a mark on the trigger would change it, and a service may copy the mark to its answer. */
function isSame(one: Envelope, other: Envelope | undefined): boolean {
  return one.exchange === other?.exchange && one.routing_key === other.routing_key && one.payload === other.payload;
}

/** A missing field or another fixed value suggests somebody else's message, more than a flawed one of ours. */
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
  const json = tryParseJson(payload.replace(/^\uFEFF/, ''));
  return { status: 200, headers, text: payload, json, body: json === undefined ? payload || undefined : json };
}
