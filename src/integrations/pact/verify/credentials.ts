import { unescape } from 'node:querystring';
import { headerOf } from '../../../model/index.js';
import { isSecretName } from '../../../secrets/index.js';
import { type Headers, type RawRequest, withHeaders } from './wire.js';

/** What the provider's side adds to a consumer's request. */
export interface Credentials {
  headers: Headers;
  query: string;
  /** The cookies that the server set during the provider's own steps. */
  cookies: { key: string; value?: string; domain: string; path?: string; expires?: string }[];
}

/** For an interaction that expects a 401: only the headers that do not log in. */
export function withoutLogin({ headers }: Credentials, keyNames: string[]): Credentials {
  const logsIn = (name: string): boolean =>
    isSecretName(name, 'parameter') || ['cookie', ...keyNames].some((key) => key.toLowerCase() === name.toLowerCase());
  return { headers: headers.filter(([name]) => !logsIn(name)), query: '', cookies: [] };
}

/** Each header, parameter and cookie replaces the consumer's of the same name, which is only a placeholder. */
export function withCredentials(request: RawRequest, hostname: string, credentials: Credentials): RawRequest {
  const [path = '', query = ''] = request.path.split(/\?(.*)/s);
  const fromJar = credentials.cookies
    .filter(({ domain, path: under = '/' }) => `.${hostname}`.endsWith(`.${domain}`) && path.startsWith(under))
    .filter(({ expires = '' }) => !(Date.parse(expires) < Date.now()))
    .map(({ key, value = '' }) => `${key}=${value}`);
  const cookieLines = [
    headerOf(request.headers, 'cookie'),
    fromJar.join('; '),
    headerOf(credentials.headers, 'cookie'),
  ];
  const cookie = cookieLines.reduce((all: string, more = '') => joinPairs(all, more, '; '), '');
  const headers = withHeaders(request.headers, credentials.headers);
  return {
    ...request,
    path: credentials.query ? `${path}?${joinPairs(query, credentials.query, '&')}` : request.path,
    headers: cookie ? withHeaders(headers, [['Cookie', cookie]]) : headers,
  };
}

function joinPairs(first: string, second: string, separator: string): string {
  const [kept = [], added = []] = [first, second].map((text) =>
    text
      .split(separator.trim())
      .map((pair) => pair.trim())
      .filter(Boolean),
  );
  const nameOf = (pair: string): string => unescape(pair.replace(/=.*/s, ''));
  return [...kept.filter((pair) => !added.map(nameOf).includes(nameOf(pair))), ...added].join(separator);
}
