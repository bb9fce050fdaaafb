// Two ways to save time in the sandbox. Neither changes what a script sees.
import type { EventEmitter } from 'node:events';
import { type Collection, type ScriptEvent, isSharedCode, scriptDigest } from '../../collection/index.js';
import type { Test } from '../tests.js';
import { type LiveResponse, type NewmanRun, listen } from './internals.js';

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
 * The sandbox decodes a reply's bytes twice, in slow JavaScript. waybill's own test script reads only the text, and is
 * given that, unless it was edited.
 */
export function decodeReplyOnHost(
  emitter: EventEmitter,
  { host }: NewmanRun,
  testAt: (position: number) => Test,
): void {
  let reply: LiveResponse | undefined;
  let judgeDigest: string | undefined;
  listen(emitter, 'request', ({ cursor, response }) => {
    if (cursor.scriptId) return;
    reply = response;
    judgeDigest = testAt(cursor.position).step?.judgeDigest;
  });
  listen(emitter, 'item', () => {
    reply = undefined;
  });
  const execute = host.execute.bind(host);
  host.execute = (event, options, done) => {
    const { context } = options;
    if (reply && context.response && judgeDigest && scriptDigest(event) === judgeDigest) {
      context.response = { ...context.response, stream: undefined, body: reply.text() };
    }
    execute(event, options, done);
  };
}
