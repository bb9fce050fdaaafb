// Two ways to save time. Neither changes what a script sees.
import { isUtf8 } from 'node:buffer';
import type { EventEmitter } from 'node:events';
import { type Collection, type ScriptEvent, isSharedCode, scriptDigest } from '../../../collection/index.js';
import { type DecodedBody, type LiveResponse, type Sandbox, listen } from '../internals.js';
import { replyText } from '../messages.js';
import type { PlacedTest } from './own-steps.js';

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
 * Newman hands a script a reply's bytes, which slow JavaScript in the sandbox then decodes twice, in many times their
 * size of memory. So this takes the bytes away, and gives a wrapper that hands the scripts of a place the text.
 */
export function decodeReplyOnHost(
  emitter: EventEmitter,
  testAt: (position: number) => PlacedTest,
): (place: Sandbox) => Sandbox {
  let decoded: DecodedBody | undefined;
  let judgeDigest: string | undefined;
  listen(emitter, 'request', ({ cursor, response }) => {
    const { test, scripts } = testAt(cursor.position);
    const body = response && takeBody(response, { keepsBytes: !scripts });
    // The reply to a script's request goes to that script with all of its fields.
    if (cursor.scriptId) return response && Object.assign(response, { decoded: body });
    decoded = body;
    judgeDigest = test.step?.judgeDigest;
  });
  listen(emitter, 'item', () => {
    decoded = undefined;
  });
  return (place) => ({
    ...place,
    execute(event, options, done) {
      const { context } = options;
      if (decoded && context.response) {
        // waybill's own test script reads only the text, unless it was edited.
        const isOwn = decoded.base64 !== undefined && scriptDigest(event as ScriptEvent) === judgeDigest;
        context.response = { ...context.response, decoded: isOwn ? { ...decoded, base64: undefined } : decoded };
      }
      place.execute(event, options, done);
    },
  });
}

function takeBody(response: LiveResponse, { keepsBytes }: { keepsBytes: boolean }): DecodedBody | undefined {
  const bytes = response.stream;
  if (!bytes) return undefined;
  const text = replyText(response);
  response.stream = undefined;
  const isTextEnough = !keepsBytes || (isUtf8(bytes) && bytes.equals(Buffer.from(text)));
  return { text, size: bytes.length, base64: isTextEnough ? undefined : bytes.toString('base64') };
}
