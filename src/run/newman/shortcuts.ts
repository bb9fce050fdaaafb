// Two ways to save time in the sandbox. Neither changes what a script sees.
import type { EventEmitter } from 'node:events';
import { type Collection, type ScriptEvent, isSharedCode, scriptText } from '../../collection/index.js';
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
 * The sandbox decodes a reply's bytes twice, in slow JavaScript. A script that reads only the text is given the text.
 */
export function decodeReplyOnHost(emitter: EventEmitter, { host }: NewmanRun): void {
  let reply: LiveResponse | undefined;
  listen(emitter, 'request', ({ cursor, response }) => {
    if (!cursor.scriptId) reply = response;
  });
  listen(emitter, 'item', () => {
    reply = undefined;
  });
  const execute = host.execute.bind(host);
  host.execute = (event, options, done) => {
    const { context } = options;
    if (reply && context.response && onlyJudges(event)) {
      context.response = { ...context.response, stream: undefined, body: reply.text() };
    }
    execute(event, options, done);
  };
}

function onlyJudges(event: ScriptEvent): boolean {
  const text = scriptText(event);
  return /^waybill\.judge\(\{ pm,/m.test(text) && text.match(/\b(pm|postman)\b/g)?.length === 1;
}
