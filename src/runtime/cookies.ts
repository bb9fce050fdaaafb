// Postman has one cookie jar, which belongs to the default actor. The cookies of the others are kept in the state.
import { type Cookie, parseSetCookie } from 'set-cookie-parser';
import { cookieEntries, decodeCookie, splitUrl } from '../core/index.js';
import type { Actor } from '../model/index.js';
import { type Field, headerValue, isNamed } from './host.js';
import type { KeptCookie } from './state.js';

function setBy(headers: Field[]): Cookie[] {
  const lines = headers.filter(isNamed('set-cookie')).map(({ value }) => value ?? '');
  return parseSetCookie(lines, { decodeValues: false, silent: true });
}

function locate(url: string): { host: string; path: string } {
  const { origin, path } = splitUrl(url);
  return { host: origin.replace(/^.*[/@]|:\d+$/g, '').toLowerCase(), path: path || '/' };
}

/** The cookies that a reply from this URL sets. */
export function cookiesIn(headers: Field[], url: string, actor: Actor, now: number): KeptCookie[] {
  const from = locate(url);
  const cookies = setBy(headers).map(({ name, value, domain, path, maxAge, expires }): KeptCookie => {
    const host = domain ? domain.toLowerCase().replace(/^\.?/, '.') : from.host;
    const folder = from.path.replace(/\/[^/]*$/, '') || '/';
    const expiresAt = maxAge === undefined ? expires?.getTime() : now + maxAge * 1000;
    return { actor, name, value, host, path: path?.startsWith('/') ? path : folder, expiresAt };
  });
  return cookies.filter((cookie) => isForHost(cookie, from.host));
}

/** An actor's cookies for a request to this URL. */
export function cookiesFor(kept: KeptCookie[], url: string, actor: Actor, now: number): Field[] {
  const { host, path } = locate(url);
  const isAbove = (folder: string): boolean => `${path}/`.startsWith(folder.replace(/\/?$/, '/'));
  return kept
    .filter((cookie) => cookie.actor === actor && isForHost(cookie, host) && isAbove(cookie.path))
    .filter(({ expiresAt = Infinity }) => expiresAt > now)
    .map(({ name, value }) => ({ key: name, value }));
}

function isForHost(cookie: KeptCookie, host: string): boolean {
  return cookie.host.startsWith('.') ? `.${host}`.endsWith(cookie.host) : cookie.host === host;
}

/** The value that the reply sets, or else the one that was sent. It is decoded, as a page's script would do. */
export function cookieValue(name: string, replyHeaders: Field[], sentHeaders: Field[] = []): string | undefined {
  const set = setBy(replyHeaders).findLast((cookie) => cookie.name === name)?.value;
  const sent = cookieEntries(headerValue(sentHeaders, 'cookie') ?? '').find(([key]) => key === name)?.[1];
  const value = set ?? sent;
  return value ? decodeCookie(value) : undefined;
}
