// A request from a script always uses Postman's cookie jar. To send one without it, the jar is emptied meanwhile.

interface PmCookie {
  name: string;
  maxAge?: number;
  expires?: unknown;
}

export interface PmJar<Cookie = PmCookie> {
  /** Postman's app gives an error, unless its user has allowed scripts the domain. */
  getAll(url: string, done: (error: unknown, cookies?: { all(): Cookie[] }) => void): void;
  unset(url: string, name: string, done: () => void): void;
  set(url: string, cookie: Cookie, done: () => void): void;
}

/** `work` runs while the jar has no cookie for the URL. It must call `restore`, which also drops those that it has added. */
export function withJarEmptied(jar: PmJar, url: string, work: (restore: (done: () => void) => void) => void): void {
  function takeOut(done: (taken: PmCookie[]) => void): void {
    jar.getAll(url, (_error, list) => {
      const cookies = list?.all() ?? [];
      inTurn(
        cookies,
        ({ name }, next) => jar.unset(url, name, next),
        () => done(cookies),
      );
    });
  }
  takeOut((taken) =>
    work((done) => takeOut(() => inTurn(taken, (cookie, next) => jar.set(url, toSettable(cookie), next), done))),
  );
}

/** Postman gives a cookie without a lifetime the age 0, with which it would end at once. */
function toSettable(cookie: PmCookie): PmCookie {
  return { ...cookie, maxAge: cookie.maxAge || undefined, expires: cookie.expires ?? undefined };
}

function inTurn<T>([first, ...rest]: T[], work: (item: T, next: () => void) => void, done: () => void): void {
  if (first === undefined) done();
  else work(first, () => inTurn(rest, work, done));
}
