import type { Api } from '../../openapi/index.js';
import { basePathOf } from '../../schema/index.js';
import { type Note, mapSides } from '../difference.js';
import type { Sides } from '../types.js';

const hostOf = (url: string): string | undefined => /^(?:[^/]*:)?\/\/([^/?#]+)/.exec(url)?.[1]?.toLowerCase();

/** A spec without servers says nothing of them. */
export function compareServers(apis: Sides<Api>, isRebased: boolean, note: Note): void {
  const pointers = mapSides(apis, ({ specVersion }) => (specVersion.startsWith('2') ? '#/basePath' : '#/servers'));
  const subject = (at: string) => ({ at, owner: 'servers', pointers });

  const bases = mapSides(apis, ({ servers }) => servers.map((url) => basePathOf(url) || '/'));
  const [[from], [to]] = [bases.before, bases.after];
  if (!isRebased && from && to && !bases.before.some((base) => bases.after.includes(base))) {
    note('base-path-changed', subject('base path'), `was ${from}, and is now ${to}`, { from, to });
  }

  const hosts = mapSides(apis, ({ servers }) => new Set(servers.flatMap((url) => hostOf(url) ?? [])));
  for (const host of hosts.after.size > 0 ? hosts.before : []) {
    if (!hosts.after.has(host))
      note('server-removed', subject(`server ${host}`), 'is no longer listed', { from: host });
  }
}
