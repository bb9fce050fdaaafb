import { soleVariable, toText } from '../../core/index.js';
import { AUTH_PREFIX } from '../../model/index.js';
import { type Pm, isNamed } from '../postman.js';
import type { Scheme } from '../types.js';
import type { Gap, Values } from '../values.js';
import type { Draft } from './draft.js';
import { escapeComponent, escapeCookie, escapeHeader, toBase64 } from './escape.js';

export interface Credential {
  name: string;
  scheme: Scheme;
  scopes: string[];
  secret: string;
}

/** Where a scheme's credential goes. */
export function placeOf(scheme: Scheme): { in: 'header' | 'query' | 'cookie'; name: string } {
  return scheme.type === 'apiKey' ? scheme : { in: 'header', name: 'Authorization' };
}

/** A credential or one of its settings, and the gaps if a step should have made it. */
export function readSetting(pm: Pm, values: Values, name: string): { text?: string; gaps: Gap[] } {
  const { value, gaps } = values.attempt(() => values.get(AUTH_PREFIX + name));
  if (value !== undefined) return { text: value === null ? undefined : toText(value) || undefined, gaps: [] };
  const unmade = gaps.filter(({ step }) => step !== undefined);
  const stored = pm.variables.get(AUTH_PREFIX + name);
  // A password may hold braces that name no variable.
  const isPlain = unmade.length === 0 && typeof stored === 'string' && soleVariable(stored) === undefined;
  return { text: (isPlain && stored) || undefined, gaps: unmade };
}

/** The first alternative that is complete, else what there is of the first that has anything. */
export function chooseCredentials(
  pm: Pm,
  security: Record<string, string[]>[],
  schemes: Record<string, Scheme>,
  draft: Draft,
  values: Values,
): Credential[] {
  const alternatives = security.map((alternative) =>
    Object.entries(alternative).flatMap(([name, scopes]) => {
      const scheme = Object.hasOwn(schemes, name) ? schemes[name] : undefined;
      if (!scheme) return [];
      const { text, gaps } = readSetting(pm, values, name);
      const logsInAlone = scheme.type === 'oauth2' && scheme.clientCredentials !== undefined;
      const secret = text ?? (logsInAlone ? readSetting(pm, values, `${name}_client`).text : undefined);
      return [{ name, scheme, scopes, secret, gaps, isWritten: isWritten(draft, scheme) }];
    }),
  );
  const complete = alternatives.find(
    (needed) => needed.length > 0 && needed.every((one) => one.isWritten || one.secret !== undefined),
  );
  if (!complete && alternatives.every((needed) => needed.length > 0)) {
    values.gaps.push(...alternatives.flat().flatMap((one) => (one.isWritten ? [] : one.gaps)));
  }
  const chosen = complete ?? alternatives.find((needed) => needed.some(({ secret }) => secret !== undefined)) ?? [];
  return chosen.flatMap(({ secret, ...one }) => (secret === undefined || one.isWritten ? [] : [{ ...one, secret }]));
}

/** What an override, a `--header` or a teammate wrote into the request wins. */
function isWritten(draft: Draft, scheme: Scheme): boolean {
  const place = placeOf(scheme);
  return draft[place.in].some(isNamed(place.in === 'query' ? escapeComponent(place.name) : place.name));
}

/** Returns the secret as it is sent. */
export function addCredential(draft: Draft, scheme: Scheme, secret: string): string {
  if (isWritten(draft, scheme)) return secret;
  if (scheme.type === 'apiKey') {
    const escape = { header: escapeHeader, query: escapeComponent, cookie: escapeCookie }[scheme.in];
    draft[scheme.in].push({ key: escape(scheme.name), value: escape(secret) });
    return secret;
  }
  const prefix = scheme.type === 'basic' ? 'Basic' : scheme.type === 'bearer' ? scheme.prefix : 'Bearer';
  const hasPrefix = secret.toLowerCase().startsWith(`${prefix.toLowerCase()} `);
  const bare = hasPrefix ? secret.slice(prefix.length + 1) : secret;
  const isEncoded = hasPrefix && !secret.includes(':');
  const token = scheme.type === 'basic' && !isEncoded ? toBase64(secret.includes(':') ? secret : `${secret}:`) : bare;
  draft.header.push({ key: 'Authorization', value: escapeHeader(`${prefix} ${token}`) });
  return token;
}
