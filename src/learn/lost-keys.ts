// Until the place of a record's id is learned, each round leaves a record that the run cannot address.
import { type Json, queryPath, soleVariable, toText } from '../core/index.js';
import type { StoredRecord } from '../journal/index.js';
import { type HttpStep, type ReceivedReply, valueOfReply } from '../model/index.js';

/**
 * The record with the identity that `step` would now take from the reply to its create. Undefined unless that
 * is another one, and the reply proves a new record, as a run would demand: by a 201, or by showing a mark.
 */
export function withLearnedKey(record: StoredRecord, reply: ReceivedReply, step: HttpStep): StoredRecord | undefined {
  const { status, body = '' } = reply;
  const { creates, captures = [] } = step;
  const showsMark = record.marks?.some((mark) => body.toLowerCase().includes(mark));
  if (!creates || creates.stays || !(status === 201 || showsMark)) return undefined;
  const json = valueOfReply(reply) ?? null;
  const keyAt = (template: Json): Json | undefined => {
    const [source, ...others] = captures.find(({ variable }) => variable === soleVariable(template))?.from ?? [];
    return source && 'body' in source && others.length === 0 ? queryPath(json, source.body)[0]?.value : undefined;
  };
  const known = record.search?.known ?? record.identity;
  const identity = Object.entries(creates.identity).map(
    ([name, template]) => [name, keyAt(template) ?? known[name]] as const,
  );
  const isOther = identity.some(([name, key]) => toText(key ?? null) !== toText(record.identity[name] ?? null));
  if (!isOther || identity.some(([, key]) => key === undefined || key === null)) return undefined;
  const facts = {
    search: undefined,
    undeletable: undefined,
    uncertain: undefined,
    address: undefined,
    reason: undefined,
    seen: true,
  };
  return { ...record, ...facts, identity: Object.fromEntries(identity) as StoredRecord['identity'] };
}
