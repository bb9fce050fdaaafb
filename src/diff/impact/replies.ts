// Which of a call's expectations of a reply a change hits.
import { bodyKind, cached, declarationOf, statusMatches, successStatuses } from '../../core/index.js';
import type { Media, Operation, Reply } from '../../openapi/index.js';
import type { SpecChange, Use } from '../types.js';
import { isOfMediaType, mediaOf, rootsOf } from './media.js';
import { type Spot, type Spots, type Visit, isAt, visitsOfRead } from './places/index.js';
import { ANY_HEADER, type Call, type Read, type Written } from './types.js';

const knownVisits = new WeakMap<Spot, Map<Read, Visit[]>>();

export function hitInReply(call: Call, change: SpecChange, use: Use, spots: Spots): Written[] {
  const { before, after } = call.target;
  const status = use.status ?? '';
  if (change.rule === 'status-added') return hitByAddedStatus(call, status);
  if (!expects(call, status, before) && (use.part === 'status' || !mayGet(call, status))) return [];
  if (use.part === 'header')
    return call.reads.filter(({ header }) => header === use.name?.toLowerCase() || header === ANY_HEADER);

  const reply = before.replies[status] as Reply;
  const media = mediaOf(reply.content, call.replyType?.mediaType) ?? mediaOf(reply.content, undefined);
  const successors = after?.replies[status] ? [after.replies[status]] : Object.values(after?.replies ?? {});
  const root = spots.at({
    before: rootsOf(media ? [media] : []),
    after: rootsOf(successors.flatMap(({ content }) => content)),
  });
  const known = cached(knownVisits, root, () => new Map<Read, Visit[]>());
  const visitsOf = (read: Read): Visit[] => cached(known, read, () => visitsOfRead(root, read));
  const reads = call.reads.filter(({ header }) => header === undefined);
  const readers = reads.filter((read) => !read.mayMiss || visitsOf(read).length > 0);

  if (use.part === 'status') return hitByRemovedStatus(call, media ? readers : []);
  if (isOfMediaType(change)) {
    if (media?.mediaType !== change.from) return [];
    return call.replyType ? [call.replyType] : readers;
  }
  if (change.field === undefined && (change.rule === 'removed' || change.rule === 'schema-removed')) return readers;
  return readers.filter((read) => {
    if (readsAll(read, media)) return true;
    return visitsOf(read).some((visit) => isAt(change, visit) && (visit.isWhole || !allowsMoreFields(change)));
  });
}

/** Paths lead into JSON alone, so who reads another kind of body may read any of it. */
function readsAll({ path, isWhole, mayMiss }: Read, media: Media | undefined): boolean {
  const isOtherKind = media !== undefined && bodyKind(media.mediaType) !== 'json' && !media.mediaType.includes('*');
  return (isOtherKind && !mayMiss) || (path.length === 0 && Boolean(isWhole));
}

/** That harms only those who take an object as a whole, and not those who pick fields from it. */
function allowsMoreFields({ rule, keyword = '' }: SpecChange): boolean {
  return rule === 'keyword-loosened' && /^(additional|pattern|max|min)Properties$/.test(keyword);
}

/** Whether a status that passes is described by the declared one. */
function expects({ statuses }: Call, declared: string, { replies }: Operation): boolean {
  const all = Object.keys(replies);
  return statuses.passing.some((status) => {
    const code = Number(status.replace('XX', '99'));
    return declarationOf(code, all) === declared || statusMatches(Number(declared), status);
  });
}

/** A call that expects a success which the spec does not declare reads what the declared ones describe. */
function mayGet(call: Call, declared: string): boolean {
  const { before } = call.target;
  const successes = successStatuses(Object.keys(before.replies));
  const wantsSuccess = call.statuses.passing.some((status) => status.startsWith('2'));
  return wantsSuccess && successes.includes(declared) && !successes.some((status) => expects(call, status, before));
}

function hitByAddedStatus(call: Call, added: string): Written[] {
  const { before, after = before } = call.target;
  const expectsSuccess = successStatuses(Object.keys(before.replies)).some((status) => expects(call, status, before));
  return expectsSuccess && !expects(call, added, after) ? [call.statuses] : [];
}

/** A call that takes another success as well is harmed only if that has no body to read. */
function hitByRemovedStatus(call: Call, readers: Read[]): Written[] {
  const { before, after = before } = call.target;
  const taken = successStatuses(Object.keys(after.replies)).filter((status) => expects(call, status, after));
  if (taken.length === 0) return [call.statuses];
  return taken.some((status) => after.replies[status]?.content.length) ? [] : readers;
}
