// Makes the request of a probe that sends no credential, or a wrong one.
import { carriesCredential, credentialNames } from '../../auth/index.js';
import { unescapeComponent } from '../../core/index.js';
import type { Field } from '../host.js';
import type { PrepareOptions, Scheme } from '../types.js';
import { addCredential } from './credentials.js';
import type { Draft } from './draft.js';

/** The wrong credential names a user who does not exist, so that no account gets locked. */
const MADE_UP = { user: 'waybill-nobody', secret: 'waybill-made-up-0000' };

/** Takes out the credentials of every scheme: a server may accept one that this operation does not list. */
export function stripCredentials(
  draft: Draft,
  { credentials, security }: PrepareOptions,
  schemes: Record<string, Scheme>,
): void {
  const without = (part: 'header' | 'cookie'): Field[] =>
    draft[part].filter(({ key }) => !carriesCredential(key, credentialNames(part, schemes)));
  draft.header = without('header');
  draft.cookie = without('cookie');
  draft.query = draft.query.filter(({ key }) => !credentialNames('query', schemes).includes(unescapeComponent(key)));
  if (credentials !== 'wrong') return;
  for (const [name, scheme] of Object.entries(schemes)) {
    if (!Object.hasOwn(security?.[0] ?? {}, name)) continue;
    addCredential(draft, scheme, scheme.type === 'basic' ? `${MADE_UP.user}:${MADE_UP.secret}` : MADE_UP.secret);
  }
}

/** A user in a URL logs in as Basic does. */
export function withoutUser(url: string): string {
  return url.replace(/^([^/]*\/\/)[^/]*@/, '$1');
}
