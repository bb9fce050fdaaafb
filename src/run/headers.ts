import type { EventEmitter } from 'node:events';
import { carriesCredential } from '../auth/index.js';
import { VARIABLE, toText, variable } from '../core/index.js';
import {
  BASE_URL_VARIABLE,
  OVERRIDDEN_HEADER,
  STATE_VARIABLE,
  escapeHeader,
  findSlot,
  parseState,
} from '../runtime/index.js';
import { type Run, listen } from './events.js';
import type { Recorder } from './recorder.js';
import type { Test } from './tests.js';

/** Sets headers as each request leaves: only then is its origin known, and no script or auth helper comes after. */
export function sendHeaders(
  emitter: EventEmitter,
  run: Run,
  recorder: Recorder,
  testAt: (position: number) => Test,
  headers: Record<string, string>,
): void {
  if (Object.keys(headers).length === 0) return;

  function resolve(template: string): string {
    const { _variables, environment, collectionVariables, globals } = run.state;
    const scopes = [_variables, environment, collectionVariables, globals];
    return template.replace(VARIABLE, (whole, name: string) => {
      const captured = findSlot(parseState(collectionVariables.get(STATE_VARIABLE)).shared, name)?.value;
      if (captured === undefined) return scopes.reduce((text, scope) => scope.replaceIn(text), whole);
      return escapeHeader(toText(captured));
    });
  }

  listen(emitter, 'beforeRequest', ({ cursor, request }) => {
    const home = originOf(resolve(variable(BASE_URL_VARIABLE)));
    const isHome = home === undefined ? !cursor.scriptId : originOf(request.url.toString()) === home;
    if (!isHome) return;
    if (recorder.note()?.toBroker) return;
    // A token request passes the same gateway as the rest, but brings its own login.
    const overridden = cursor.scriptId
      ? ['authorization', ...request.headers.all().map(({ key }) => String(key).toLowerCase())]
      : overriddenHeaders(testAt(cursor.position));
    const withheld = recorder.note()?.credentialHeaders;
    for (const [key, value] of Object.entries(headers)) {
      if (overridden.includes(key.toLowerCase()) || (withheld && carriesCredential(key, withheld))) continue;
      request.headers.remove((header) => header.key?.toLowerCase() === key.toLowerCase());
      request.headers.add({ key, value: resolve(value) });
    }
  });
}

function overriddenHeaders({ item: { request } }: Test): string[] {
  const headers = typeof request === 'object' && Array.isArray(request?.header) ? request.header : [];
  return headers
    .filter(({ description: text }) => (typeof text === 'string' ? text : text?.content) === OVERRIDDEN_HEADER)
    .map(({ key }) => key.toLowerCase());
}

function originOf(url: string): string | undefined {
  const absolute = url.includes('://') ? url : `http://${url}`;
  return !url.startsWith('{{') && URL.canParse(absolute) ? new URL(absolute).origin : undefined;
}
