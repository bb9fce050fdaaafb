// Two ways to save time in the sandbox. Neither changes what a script sees.
import { isUtf8 } from 'node:buffer';
import type { EventEmitter } from 'node:events';
import { type Collection, type ScriptEvent, isSharedCode, scriptDigest } from '../../collection/index.js';
import type { Test } from '../tests.js';
import { type DecodedBody, type LiveResponse, type NewmanRun, listen } from './internals.js';
import { replyText } from './messages.js';

/** The shared code defines a global that outlives its script. Sending it to the sandbox again only costs time. */
export function runSharedCodeOnce(emitter: EventEmitter, collection: Collection): void {
  const scripts = (collection.event ?? []).filter(({ listen, disabled }) => listen === 'prerequest' && !disabled);
  if (!scripts[0] || !isSharedCode(scripts[0])) return;
  let shared: ScriptEvent | undefined;
  listen(emitter, 'beforePrerequest', ({ events }) => {
    shared ??= events[0];
  });
  listen(emitter, 'script', ({ event }, error) => {
    if (event === shared && !error) event.disabled = true;
  });
}

/**
 * Newman hands the sandbox a reply's bytes, which slow JavaScript then decodes twice, in many times their size of memory.
 * So it is given the text. It must come after every other reader of a reply, since it takes the bytes away.
 */
export function decodeReplyOnHost(
  emitter: EventEmitter,
  { host }: NewmanRun,
  testAt: (position: number) => Test,
): void {
  let decoded: DecodedBody | undefined;
  let judgeDigest: string | undefined;
  listen(emitter, 'request', ({ cursor, response }) => {
    const body = response && takeBody(response);
    // The reply to a script's request goes to the sandbox with all of its fields.
    if (cursor.scriptId) return response && Object.assign(response, { decoded: body });
    decoded = body;
    judgeDigest = testAt(cursor.position).step?.judgeDigest;
  });
  listen(emitter, 'item', () => {
    decoded = undefined;
  });
  const execute = host.execute.bind(host);
  host.execute = (event, options, done) => {
    const { context } = options;
    if (decoded && context.response) {
      // waybill's own test script reads only the text, unless it was edited.
      const isOwn = decoded.base64 !== undefined && scriptDigest(event as ScriptEvent) === judgeDigest;
      context.response = { ...context.response, decoded: isOwn ? { ...decoded, base64: undefined } : decoded };
    }
    execute(event, options, done);
  };
}

function takeBody(response: LiveResponse): DecodedBody | undefined {
  const bytes = response.stream;
  if (!bytes) return undefined;
  const text = replyText(response);
  response.stream = undefined;
  const isSpelledByText = isUtf8(bytes) && bytes.equals(Buffer.from(text));
  return { text, size: bytes.length, base64: isSpelledByText ? undefined : bytes.toString('base64') };
}
