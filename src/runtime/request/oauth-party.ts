// Who logs in at a token endpoint: a client by itself, or a user through a client.
import { decodePercent } from '../../core/index.js';
import type { SchemeSetting } from '../../model/index.js';

export interface Client {
  id: string;
  secret?: string;
  /** The id as it was written, if that was percent-encoded. */
  encodedId?: string;
  /** It was written with several colons, and the id was taken to end at the first. */
  mayBeCut?: boolean;
}

export interface Party {
  /** Set in the password flow alone. */
  user?: { username: string; password: string };
  client?: Client;
}

/** The token URL of each flow that the spec declares. */
export interface Flows {
  clientCredentials?: string;
  password?: string;
}

export type SettingReader = (name: SchemeSetting) => string | undefined;

/** `own` is the scheme's own credential. Gives nothing if that is a ready token. */
export function partyOf(flows: Flows, own: string | undefined, setting: SettingReader): Party | undefined {
  if (/^bearer /i.test(own ?? '')) return undefined;
  const client = clientOf(setting('client'), setting);
  const [username, password] = splitPair(own ?? '');
  if (password !== undefined && isUser(flows, own ?? '', setting)) return { user: { username, password }, client };

  if (flows.password && !flows.clientCredentials) return undefined;
  const isToken = own !== undefined && password === undefined && client?.secret !== undefined;
  if (isToken) return undefined;
  const alone = own === undefined ? client : clientOf(own, setting);
  return alone?.secret === undefined ? undefined : { client: alone };
}

/** Where both flows are possible, a pair is a user's only if a client is named besides it. */
function isUser(flows: Flows, pair: string, setting: SettingReader): boolean {
  if (flows.clientCredentials && !flows.password) return false;
  if (flows.password && !flows.clientCredentials) return true;
  const id = setting('clientId');
  if (id !== undefined) return !pair.startsWith(`${id}:`);
  return setting('client') !== undefined && setting('client') !== pair;
}

/** `written` is `id:secret`, or the one of the two that `clientId` and `clientSecret` do not give. */
function clientOf(written: string | undefined, setting: SettingReader): Client | undefined {
  const id = setting('clientId');
  const secret = setting('clientSecret');
  if (id !== undefined) {
    const hasId = written?.startsWith(`${id}:`);
    return { id, secret: secret ?? (hasId ? written?.slice(id.length + 1) : written) };
  }
  if (written === undefined) return undefined;
  const [writtenId, ownSecret] = secret === undefined ? splitPair(written) : [written, secret];
  const mayBeCut = secret === undefined && ownSecret?.includes(':');
  // Any other `%` may be a part of the id.
  if (!/%3a/i.test(writtenId)) return { id: writtenId, secret: ownSecret, mayBeCut };
  return { id: decodePercent(writtenId), encodedId: writtenId, secret: ownSecret };
}

function splitPair(text: string): [string, string?] {
  const at = text.indexOf(':');
  return at < 0 ? [text] : [text.slice(0, at), text.slice(at + 1)];
}
