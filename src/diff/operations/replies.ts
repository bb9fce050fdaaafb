// Each reply that the new spec declares is compared with the one that an old client takes it for.
import { declarationOf, successStatuses } from '../../core/index.js';
import type { Operation, Reply } from '../../openapi/index.js';
import { mapSides, notePresence } from '../difference.js';
import type { Sides } from '../types.js';
import { compareContent } from './content.js';
import { type OperationScope, type PartScope, paired } from './scope.js';

export function compareReplies(scope: OperationScope): void {
  const { operations } = scope;
  const statuses = mapSides(operations, ({ replies }) => Object.keys(replies));
  const pairs = new Map<string, Sides<string>>();
  const lone: Sides<string[]> = { before: [], after: [] };
  for (const [side, other] of [
    ['before', 'after'],
    ['after', 'before'],
  ] as const) {
    for (const status of statuses[side]) {
      const found = counterpartsOf(status, statuses[side], statuses[other]);
      if (found.length === 0) lone[side].push(status);
      for (const counterpart of found) {
        const pair = { [side]: status, [other]: counterpart } as unknown as Sides<string>;
        pairs.set(`${pair.before} ${pair.after}`, pair);
      }
    }
  }
  const successes = mapSides(statuses, successStatuses);
  const isSuccessKept = [...pairs.values()].some(
    ({ before }) => successes.before.includes(before) && !before.startsWith('3'),
  );
  for (const status of lone.before) noteRemoved(status, successes, isSuccessKept, scope);
  for (const status of lone.after) noteAdded(status, successes.after.includes(status), scope);
  // `200` that becomes `2XX` lets other successes come.
  const isWider = (status: string): boolean =>
    !/^\d+$/.test(status) && successes.before.every((old) => /^\d+$/.test(old)) && !lone.after.includes(status);
  for (const status of successes.after.filter(isWider)) noteAdded(status, true, scope);
  for (const pair of pairs.values()) compareReply(pair, scope);
}

/** The statuses of the other spec that describe the same replies. A range or `default` yields to what is more exact. */
function counterpartsOf(status: string, beside: string[], others: string[]): string[] {
  if (others.includes(status)) return [status];
  const isSuccess = successStatuses(beside).includes(status);
  if (/^\d+$/.test(status)) return [declarationOf(Number(status), others) ?? []].flat();
  const isWithin = (other: string): boolean =>
    status === 'default' ? successStatuses(others).includes(other) === isSuccess : other[0] === status[0];
  const within = others.filter((other) => isWithin(other) && !beside.includes(other));
  if (within.length > 0 || status === 'default') return within;
  return [declarationOf(Number(status.replace('XX', '99')), others) ?? []].flat();
}

function partOf(status: string, { at }: OperationScope): PartScope {
  return at({ part: 'status', direction: 'reply', status }, `${status} reply`);
}

function noteRemoved(status: string, successes: Sides<string[]>, isSuccessKept: boolean, scope: OperationScope): void {
  const { note, subject } = partOf(status, scope);
  const place = subject({ before: scope.operations.before.replies[status]?.pointer, after: undefined });
  if (!successes.before.includes(status)) return note('other-status-removed', place, 'was removed', { from: status });
  const message = isSuccessKept ? 'was removed' : `was removed; the success is now ${successes.after.join(' or ')}`;
  // A client that takes every declared success is not harmed by one less.
  note('status-removed', place, message, { from: status, isUnsure: isSuccessKept });
}

function noteAdded(status: string, isSuccess: boolean, scope: OperationScope): void {
  const { note, subject } = partOf(status, scope);
  const place = subject({ before: undefined, after: scope.operations.after.replies[status]?.pointer });
  // Only a client that sends a condition gets a 304.
  note(isSuccess && status !== '304' ? 'status-added' : 'other-status-added', place, 'was added', { to: status });
}

/** The loader gives an operation that declares no success an empty 2XX. */
const isImplied = (reply: Reply, { pointer }: Operation): boolean => reply.pointer === pointer;

function compareReply(statuses: Sides<string>, { operations, at }: OperationScope): void {
  const status = statuses.before;
  const replies = mapSides(operations, (operation, side) => operation.replies[statuses[side]] as Reply);
  // A status that is taken out of `default` often gets only a description, though its body stays.
  const isBare = statuses.after !== status && !/^\d+$/.test(status) && replies.after.content.length === 0;
  const isUndescribed = (isBare || isImplied(replies.after, operations.after)) && replies.before.content.length > 0;
  if (!isUndescribed) return compareReceived(replies, at, status);
  const { note, subject } = at({ part: 'body', direction: 'reply', status }, `${status} body`);
  note(
    'schema-removed',
    subject(mapSides(replies, ({ pointer }) => pointer)),
    `is not described for ${statuses.after}`,
    {
      isUnsure: true,
    },
  );
}

/** The body and the headers of a reply, or of a webhook, which has no status. */
export function compareReceived(
  replies: Sides<Pick<Reply, 'content' | 'headers' | 'pointer'>>,
  at: OperationScope['at'],
  status?: string,
): void {
  const label = (part: string): string => (status ? `${status} ${part}` : part);
  const pointers = mapSides(replies, ({ pointer }) => pointer);
  const body = at({ part: 'body', direction: 'reply', status }, label('body'));
  const content = mapSides(replies, (reply) => reply.content);
  const bodies = mapSides(content, (media) => (media.length > 0 ? { required: false } : undefined));
  if (bodies.before && bodies.after) compareContent(content, pointers, 'reply', body);
  else notePresence(bodies, body.subject(pointers), body.note);

  for (const pair of paired(
    mapSides(replies, ({ headers }) => headers),
    ({ name }) => name.toLowerCase(),
  )) {
    const { before, after } = pair;
    const name = (before ?? after)?.name;
    const header = at({ part: 'header', direction: 'reply', status, name }, label(`header ${name}`));
    const subject = header.subject(
      mapSides(pair, (one) => one?.pointer),
      pointers,
    );
    notePresence(pair, subject, header.note);
    if (before?.schema && after?.schema) {
      header.compareSchemas({ before: before.schema, after: after.schema }, subject.pointers, 'text');
    }
  }
}
