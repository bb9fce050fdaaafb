import { type TextPair, didYouMean, stringifyJson } from '../../core/index.js';
import type { RouteMatch, Route, Router, WireRequest } from '../../schema/index.js';

export const CODE_HEADER = 'x-mock-response-code';
export const NAME_HEADER = 'x-mock-response-name';

export interface MockReply {
  status: number;
  headers: TextPair[];
  body: string;
  /** For the log: what was served, or why not. */
  note: string;
}

export type Responder = (request: WireRequest) => MockReply;

/** An error of the mock itself. The header X-Mock-Error sets it apart from the errors that the contract describes. */
export function mockError(status: number, error: string, message: string, details: object = {}): MockReply {
  return {
    status,
    headers: [
      ['Content-Type', 'application/json'],
      ['X-Mock-Error', error],
    ],
    body: `${stringifyJson({ error, message, ...details }, 2)}\n`,
    note: message,
  };
}

export function noSuchReply(header: string, wanted: string, available: string[]): MockReply {
  const message = `No reply fits ${header}: ${wanted}`;
  return mockError(404, 'no-such-reply', message, { available: [...new Set(available)] });
}

/** HEAD is answered like GET, unless it has a route of its own. */
export function findRoutes<T>(router: Router<T>, { method, path }: WireRequest): RouteMatch<T>[] {
  const matches = router.find(method, path);
  return matches.length === 0 && method === 'HEAD' ? router.find('GET', path) : matches;
}

export function noRoute(router: Router<Route>, routes: Route[], { method, path }: WireRequest): MockReply {
  const allowed = router.methodsAt(path);
  if (allowed.length === 0) {
    const hint = didYouMean(path, [...new Set(routes.map((route) => route.path))]);
    return mockError(404, 'no-such-path', `Nothing is served at ${path}`, { hint });
  }
  const answer = mockError(405, 'no-such-method', `${path} does not take ${method}`, { allowed });
  return { ...answer, headers: [...answer.headers, ['Allow', allowed.join(', ')]] };
}

/** Whether a reply can have this status: a 1xx is only an interim one. */
export function isFinalStatus(status: number | string): boolean {
  return /^[2-5]\d\d$/.test(String(status));
}
