// `pm.cookies.jar()` for the host. Like the sandbox's, it works by calls to the store of Newman's jar.
import type { PmJar } from '../../../runtime/index.js';

interface StoredCookie {
  key: string;
  domain: string;
  path: string;
}

export function toJar(
  callStore: (method: string, args: unknown[]) => unknown,
): PmJar<{ name: string; stored: StoredCookie }> {
  function find(url: string): StoredCookie[] {
    if (!URL.canParse(url)) return [];
    const { hostname, pathname } = new URL(url);
    const allowsLocalhost = true;
    return (callStore('findCookies', [hostname.replace(/^\[|\]$/g, ''), pathname, allowsLocalhost]) ??
      []) as StoredCookie[];
  }
  return {
    getAll(url, done) {
      const cookies = find(url).map((stored) => ({ name: stored.key, stored }));
      done(null, { all: () => cookies });
    },
    unset(url, name, done) {
      const { domain, path } = find(url).find(({ key }) => key === name) ?? {};
      callStore('removeCookie', [domain, path, name]);
      done();
    },
    set(_url, { stored }, done) {
      callStore('putCookie', [JSON.stringify(stored)]);
      done();
    },
  };
}
