// Which parts of a call's request a change hits.
import { bodyKind, cached, matchMediaType } from '../../core/index.js';
import type { Media, Operation, Parameter } from '../../openapi/index.js';
import { fromText } from '../../schema/index.js';
import type { Rule } from '../rules.js';
import type { SpecChange, Use } from '../types.js';
import { noLongerFits } from './fits.js';
import { isOfMediaType, mediaOf, rootsOf } from './media.js';
import { type Spots, type Visit, isAt, visitsOfSent } from './places/index.js';
import { type Call, type Sent, UNKNOWN, type Written } from './types.js';

/** A request that expects one of these is meant to be invalid, and stays so. */
const REFUSALS = ['400', '413', '415', '422'];

const HIT_IF_SENT: Rule[] = ['removed', 'removed-and-refused', 'serialisation-changed'];
const HIT_IF_ABSENT: Rule[] = ['added-as-required', 'now-required', 'default-changed'];

const knownVisits = new WeakMap<Call, Map<Sent, Visit[]>>();

export function hitInRequest(call: Call, change: SpecChange, use: Use, spots: Spots): Written[] {
  if (call.statuses.passing.every((status) => REFUSALS.includes(status))) return [];
  const sent = call.sent.filter((one) => belongsTo(one, use));
  const present = sent.filter(({ isAbsent }) => !isAbsent);
  if (use.in === 'querystring') return present;
  const media = mediaOf(call.target.before.body?.content ?? [], call.requestType?.mediaType);
  if (isOfMediaType(change)) return media?.mediaType === change.from ? hitByMediaType(call, change, present) : [];

  const isText = use.part === 'parameter' || bodyKind(media?.mediaType ?? '') !== 'json';
  const known = cached(knownVisits, call, () => new Map<Sent, Visit[]>());
  return sent.filter((one) => {
    const visits = cached(known, one, () => visitsOf(one, call, media, spots));
    const isOfWhole = change.field === undefined && change.keyword === undefined && isOfPresence(change);
    const places = isOfWhole ? visits.slice(0, 1) : visits.filter((visit) => isAt(change, visit));
    return places.some((visit) => {
      if (HIT_IF_SENT.includes(change.rule)) return visit.presence !== 'absent' || isNamedField(one, visit);
      if (HIT_IF_ABSENT.includes(change.rule)) return visit.presence !== 'present';
      return noLongerFits(visit, change, { isText, schemas: spots.schemas });
    });
  });
}

const isOfPresence = ({ rule }: SpecChange): boolean => HIT_IF_SENT.includes(rule) || HIT_IF_ABSENT.includes(rule);

/** An override that takes a field out is an error once the spec has no such field. */
const isNamedField = ({ isAbsent }: Sent, { holder }: Visit): boolean => Boolean(isAbsent && holder);

function belongsTo(sent: Sent, use: Use): boolean {
  if (use.part === 'body') return sent.in === 'body';
  return use.in === 'querystring' ? sent.in === 'query' : isSameParameter(sent, use);
}

function isSameParameter(one: Pick<Use, 'in' | 'name'>, other: Pick<Use, 'in' | 'name'>): boolean {
  if (one.in !== other.in) return false;
  return one.in === 'header' ? one.name?.toLowerCase() === other.name?.toLowerCase() : one.name === other.name;
}

/** waybill chooses another type for an override that names none, but its edits were written for JSON or a form. */
function hitByMediaType({ requestType, target }: Call, { rule, from }: SpecChange, present: Sent[]): Written[] {
  const types = (target.after?.body?.content ?? []).map(({ mediaType }) => mediaType);
  if (!requestType) return types.some((type) => ['json', 'form', 'multipart'].includes(bodyKind(type))) ? [] : present;
  const wasWildcard = rule === 'media-type-changed' && String(from).includes('*');
  return wasWildcard && matchMediaType(requestType.mediaType, types) ? [] : [requestType];
}

function visitsOf(sent: Sent, { target }: Call, media: Media | undefined, spots: Spots): Visit[] {
  const { before, after } = target;
  if (sent.in === 'body') {
    const roots = { before: rootsOf(media ? [media] : []), after: rootsOf(after?.body?.content ?? []) };
    return visitsOfSent(spots.at(roots), sent);
  }
  const declared = (operation: Operation | undefined): Parameter[] =>
    operation?.parameters.filter((one) => isSameParameter(one, sent)) ?? [];
  // A path parameter may have been renamed.
  const successors = sent.in === 'path' ? (after?.parameters ?? []) : declared(after);
  const [parameter] = declared(before);
  const isUntyped = parameter && typeof sent.value === 'string' && sent.value !== UNKNOWN;
  const value = isUntyped ? fromText(String(sent.value), parameter.schema, spots.schemas.before) : sent.value;
  return visitsOfSent(spots.at({ before: declared(before), after: successors }), { ...sent, value });
}
