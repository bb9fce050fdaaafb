// Turns a run's records into what may be stored and shown.
import { type Json, mapStrings, stringifyJson, toText } from '../core/index.js';
import { type StoredRecord, isRemovable } from './records.js';
import type { Redactor } from './redact.js';
import type { RunLeftover } from './types.js';

/** A record whose id is a secret is named without it, and so cannot be deleted later. */
export function redactRecord(record: StoredRecord, { text, labels }: Pick<Redactor, 'text' | 'labels'>): StoredRecord {
  const hide = (value: Json): Json => (text(toText(value)) === toText(value) ? value : text(toText(value)));
  const { step, suite, by, request, address, reason, marks, server } = record;
  const identity = Object.fromEntries(Object.entries(record.identity).map(([name, value]) => [name, hide(value)]));
  const search = record.search && mapStrings(record.search as unknown as Json, text);
  const isWhole = stringifyJson([identity, search]) === stringifyJson([record.identity, record.search]);
  const versions = Object.entries(record.versions ?? {}).filter(([, value]) => hide(value) === value);
  return {
    ...record,
    ...labels({ step, suite, by }),
    ...(mapStrings({ request, address, reason, marks, server } as Json, text) as object),
    resource: record.kind === 'write' ? text(record.resource) : record.resource,
    identity,
    versions: versions.length > 0 ? Object.fromEntries(versions) : undefined,
    ...(!isWhole && { search: undefined, undeletable: true }),
  };
}

export function toLeftover(record: StoredRecord): RunLeftover {
  const { suite, resource, identity, step, kind, request, address, marks, uncertain, reason } = record;
  return {
    resource,
    identity,
    step,
    suite,
    kind,
    request,
    address,
    marks,
    reason,
    uncertain,
    removable: isRemovable(record),
  };
}
