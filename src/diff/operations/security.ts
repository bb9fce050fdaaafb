// Each set of credentials that was enough must still be enough. Schemes are known by what they send, not by their names.
import type { DeclaredScheme, Operation, Requirement } from '../../openapi/index.js';
import { own } from '../../schema/index.js';
import { type Note, mapSides } from '../difference.js';
import type { OperationScope } from './scope.js';

/** They all send `Authorization: Bearer`, and differ in where the token comes from. */
const TOKENS = ['bearer', 'oauth2', 'openidconnect'];

type Fit = 'yes' | 'perhaps' | 'lacks-scope' | 'no';
/** Among alternatives. A scheme that is still there, with other scopes, tells more than one that merely looks like it. */
const BEST_FIRST: Fit[] = ['yes', 'lacks-scope', 'perhaps', 'no'];
const WORST_FIRST: Fit[] = ['no', 'lacks-scope', 'perhaps', 'yes'];

export function compareSecurity({ operations, at }: OperationScope): void {
  const { note, subject } = at({ part: 'security' }, 'security');
  const alternatives = mapSides(operations, alternativesOf);
  const place = subject(mapSides(operations, ({ declaredSecurity }) => declaredSecurity?.pointer));
  const to = alternatives.after.map(describe);

  let isKept = true;
  for (const held of alternatives.before) {
    const fits = alternatives.after.map((wanted) => fitOf(held, wanted, operations.before));
    const best = BEST_FIRST.find((fit) => fits.includes(fit));
    const from = describe(held);
    const message = `took ${from}, and now needs ${to.join(' or ')}`;
    isKept &&= best === 'yes';
    if (best === 'no') note('credentials-required', place, message, { from, to });
    else if (best === 'lacks-scope') note('scope-required', place, message, { from, to });
    else if (best === 'perhaps') note('credentials-changed', place, message, { from, to });
    const taken = alternatives.after.filter((_, at) => fits[at] === best && best !== 'no');
    for (const { scheme } of held) compareFlows(scheme, taken, note);
  }

  const isNew = (held: Requirement[]): boolean =>
    alternatives.before.every((wanted) => fitOf(held, wanted, operations.after) !== 'yes');
  const added = alternatives.after.filter(isNew).map(describe);
  if (isKept && added.length > 0)
    note('credentials-relaxed', place, `now also takes ${added.join(' or ')}`, { to: added });
}

function alternativesOf({ declaredSecurity }: Operation): Requirement[][] {
  return declaredSecurity?.alternatives.length ? declaredSecurity.alternatives : [[]];
}

/** Whether each set of credentials for the operation holds this API key, so that a client sends it already. */
export function sendsKey(operation: Operation, key: { in?: string; name?: string }): boolean {
  return alternativesOf(operation).every((held) => held.some(({ scheme }) => isSamePlace(scheme, key)));
}

function isSamePlace(one: { in?: string; name?: string }, other: { in?: string; name?: string }): boolean {
  if (one.in === undefined || one.in !== other.in) return false;
  return one.in === 'header' ? one.name?.toLowerCase() === other.name?.toLowerCase() : one.name === other.name;
}

/** The worst of how the credentials that a client of `operation` holds meet each requirement. */
function fitOf(held: Requirement[], wanted: Requirement[], operation: Operation): Fit {
  const fits = wanted.map((one) => {
    const isParameter = operation.parameters.some((sent) => sent.required && isSamePlace(sent, one.scheme));
    const ways = held.map((credential) => fitOfOne(credential, one));
    return isParameter ? 'yes' : (BEST_FIRST.find((fit) => ways.includes(fit)) ?? 'no');
  });
  return WORST_FIRST.find((fit) => fits.includes(fit)) ?? 'yes';
}

function fitOfOne(held: Requirement, wanted: Requirement): Fit {
  const [ours, theirs] = [held.scheme, wanted.scheme];
  if (ours.type !== theirs.type) return fitAcrossTypes(ours, theirs);
  if (ours.type === 'apikey' && !isSamePlace(ours, theirs)) return 'no';
  return wanted.scopes.every((scope) => held.scopes.includes(scope)) ? 'yes' : 'lacks-scope';
}

function fitAcrossTypes(ours: DeclaredScheme, theirs: DeclaredScheme): Fit {
  if (TOKENS.includes(ours.type) && TOKENS.includes(theirs.type)) return 'perhaps';
  const [key, other] = ours.type === 'apikey' ? [ours, theirs] : [theirs, ours];
  if (!isSamePlace(key, { in: 'header', name: 'Authorization' }) || other.type === 'mutualtls') return 'no';
  // Swagger 2.0 has no other way to declare a bearer token.
  return other.type === 'bearer' ? 'yes' : 'perhaps';
}

/** Each way to log in by a scheme must remain, in one of the alternatives that take its credentials. */
function compareFlows(before: DeclaredScheme, alternatives: Requirement[][], note: Note): void {
  const ofType = alternatives.map((wanted) =>
    wanted.map(({ scheme }) => scheme).filter(({ type }) => type === before.type),
  );
  // An alternative that lacks the scheme needs no such login.
  if (ofType.length === 0 || ofType.some((schemes) => schemes.length === 0)) return;
  const schemes = ofType.flat();
  const owner = `security scheme ${before.key}`;
  for (const [flow, urls] of Object.entries(before.flows)) {
    const movedIn = ({ flows }: DeclaredScheme): [string, string, string][] =>
      Object.entries(urls).flatMap(([key, from]) => {
        const to = own(flows, flow)?.[key] ?? from;
        return to === from ? [] : [[key, from, to]];
      });
    const offering = schemes.filter(({ flows }) => own(flows, flow));
    const after =
      offering.find((scheme) => movedIn(scheme).length === 0) ?? offering[0] ?? (schemes[0] as DeclaredScheme);
    const subject = { at: `${owner}, flow ${flow}`, owner, pointers: { before: before.pointer, after: after.pointer } };
    if (offering.length === 0) note('flow-removed', subject, 'was removed');
    for (const [keyword, from, to] of movedIn(after)) {
      note('flow-moved', subject, `had ${keyword} ${from}, and now has ${to}`, { keyword, from, to });
    }
  }
}

function describe(requirements: Requirement[]): string {
  const words = requirements.map(({ scheme, scopes }) => {
    const what = scheme.type === 'apikey' ? `${scheme.in} ${scheme.name}` : scheme.type;
    return `${scheme.key} (${what}${scopes.length > 0 ? `: ${scopes.join(', ')}` : ''})`;
  });
  return words.join(' and ') || 'no credentials';
}
