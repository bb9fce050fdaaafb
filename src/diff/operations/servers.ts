import type { Api } from '../../openapi/index.js';
import { basePathOf } from '../../schema/index.js';
import { type Note, type Subject, mapSides } from '../difference.js';
import type { Sides } from '../types.js';

interface Server {
  url: string;
  /** Absent in a relative URL. */
  scheme?: string;
  host?: string;
  base: string;
}

function serverOf(url: string): Server {
  const [, scheme, host] = /^(?:([^/]*):)?\/\/([^/?#]+)/.exec(url.toLowerCase()) ?? [];
  return { url, scheme, host, base: basePathOf(url) || '/' };
}

/** `isRebased` says that the paths have made up for another base path. */
export function compareServers(apis: Sides<Api>, isRebased: boolean, note: Note): void {
  const pointers = mapSides(apis, ({ specVersion }) => (specVersion.startsWith('2') ? '#/basePath' : '#/servers'));
  const subject = (at: string): Subject => ({ at, owner: 'servers', pointers });
  const { before, after } = mapSides(apis, ({ servers }) => (servers.length > 0 ? servers : ['/']).map(serverOf));

  const hasBase = ({ base }: Server): boolean => isRebased || after.some((other) => other.base === base);
  if (!before.some(hasBase)) {
    const [from, to] = [before[0]?.base, after[0]?.base];
    // A spec without servers may just have left them out.
    const isUnsure = apis.before.servers.length === 0 || apis.after.servers.length === 0;
    return note('base-path-changed', subject('base path'), `was ${from}, and is now ${to}`, { from, to, isUnsure });
  }

  function isServedBy(old: Server, now: Server): boolean {
    if (!isRebased && old.base !== now.base) return false;
    if (!old.host || !now.host) return true;
    // Swagger 2.0 may leave the scheme to be guessed, so only the loss of one of two counts.
    const hadBoth = before.some(({ host, scheme }) => host === old.host && scheme !== old.scheme);
    return old.host === now.host && (!hadBoth || !now.scheme || old.scheme === now.scheme);
  }
  for (const old of before.filter((one) => !after.some((now) => isServedBy(one, now)))) {
    note('server-removed', subject(`server ${old.url}`), 'is no longer listed', { from: old.url });
  }
}
