// A request from someone who has no credential, or a wrong one.
import { unescapeComponent } from '../../core/index.js';
import { type Field, isNamed } from '../postman.js';
import type { PrepareOptions, Scheme } from '../types.js';
import { addCredential, placeOf } from './credentials.js';
import type { Draft } from './draft.js';

/** A server may take a credential in a header that its spec does not mention. */
const CREDENTIAL_HEADER = /auth(?!or\b)|cookie|token|secret|session|ticket|jwt|passw|(api|access)[-_]?key/i;
/** Of a user who does not exist, so that no account gets locked. */
const MADE_UP = { user: 'waybill-nobody', secret: 'waybill-made-up-0000' };

export function carriesCredential(header: string, declared: string[]): boolean {
  return CREDENTIAL_HEADER.test(header) || declared.some((name) => isNamed(name)({ key: header }));
}

export function namesIn(place: 'header' | 'query' | 'cookie', schemes: Record<string, Scheme>): string[] {
  return Object.values(schemes)
    .map(placeOf)
    .flatMap((used) => (used.in === place ? used.name : []));
}

/** Takes out the credentials of every scheme: a server may accept one that this operation does not list. */
export function estrange(
  draft: Draft,
  { credentials, security }: PrepareOptions,
  schemes: Record<string, Scheme>,
): void {
  const without = (place: 'header' | 'cookie'): Field[] =>
    draft[place].filter(({ key }) => !carriesCredential(key, namesIn(place, schemes)));
  draft.header = without('header');
  draft.cookie = without('cookie');
  draft.query = draft.query.filter(({ key }) => !namesIn('query', schemes).includes(unescapeComponent(key)));
  draft.url = draft.url.replace(/^([^/]*\/\/)[^/]*@/, '$1');
  if (credentials !== 'wrong') return;
  for (const [name, scheme] of Object.entries(schemes)) {
    if (!Object.hasOwn(security?.[0] ?? {}, name)) continue;
    addCredential(draft, scheme, scheme.type === 'basic' ? `${MADE_UP.user}:${MADE_UP.secret}` : MADE_UP.secret);
  }
}
