import type { EventEmitter } from 'node:events';
import { carriesCredential } from '../../auth/index.js';
import { VARIABLE, startsWithVariable, toText, variable } from '../../core/index.js';
import {
  BASE_URL_VARIABLE,
  type CapturedValue,
  OWN_REQUEST_ID,
  STATE_VARIABLE,
  emptyFolder,
  escapeHeader,
  findCapture,
  parseState,
  visibleCaptures,
} from '../../runtime/index.js';
import type { Test } from '../tests.js';
import type { CurrentRequest } from './collect.js';
import { type NewmanRun, listen } from './internals.js';

/**
 * Sets the `--header` headers as each request leaves: only then is its origin known, and no script or auth helper comes
 * after.
 */
export function sendHeaders(
  emitter: EventEmitter,
  run: NewmanRun,
  current: CurrentRequest,
  testAt: (position: number) => Test,
  headers: Record<string, string>,
): void {
  if (Object.keys(headers).length === 0) return;

  function resolve(template: string): string {
    const { _variables, environment, collectionVariables, globals } = run.state;
    const scopes = [_variables, environment, collectionVariables, globals];
    return template.replace(VARIABLE, (whole, name: string) => {
      const captured = findCapture(capturesOfSetup(collectionVariables.get(STATE_VARIABLE)), name)?.value;
      if (captured === undefined) return scopes.reduce((text, scope) => scope.replaceIn(text), whole);
      return escapeHeader(toText(captured));
    });
  }

  listen(emitter, 'beforeRequest', ({ cursor, request }) => {
    const target = originOf(resolve(variable(BASE_URL_VARIABLE)));
    const goesToTarget = target === undefined ? !cursor.scriptId : originOf(request.url.toString()) === target;
    const report = current.report();
    if (!goesToTarget || report?.toBroker) return;
    // A script's request, such as one for a token, may need the headers to pass a gateway, but keeps its own login.
    const overridden =
      cursor.scriptId && request.id !== OWN_REQUEST_ID
        ? ['authorization', ...request.headers.all().map(({ key }) => String(key).toLowerCase())]
        : (testAt(cursor.position).step?.overriddenHeaders ?? []);
    const withheld = report?.credentialHeaders;
    for (const [key, value] of Object.entries(headers)) {
      if (overridden.includes(key.toLowerCase()) || (withheld && carriesCredential(key, withheld))) continue;
      request.headers.remove((header) => header.key?.toLowerCase() === key.toLowerCase());
      request.headers.add({ key, value: resolve(value) });
    }
  });
}

function capturesOfSetup(state: unknown): CapturedValue[] {
  return visibleCaptures({ ...parseState(state), folder: emptyFolder('') });
}

function originOf(url: string): string | undefined {
  const absolute = url.includes('://') ? url : `http://${url}`;
  return !startsWithVariable(url) && URL.canParse(absolute) ? new URL(absolute).origin : undefined;
}
