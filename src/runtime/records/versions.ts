// A record's ETag and version, which a server with optimistic locking wants back with each change.
import { type Json, isObject } from '../../core/index.js';
import { ETAG_VARIABLE, type TrackedRecord, versionVariable } from '../../model/index.js';
import { headerValue } from '../host.js';
import type { Received } from '../reply/index.js';
import type { RecordContext } from './context.js';
import { fillUrl } from './reader.js';

/** An envelope, the record, and its metadata. */
const DEPTH = 3;

/** By the variables that send them. Of two fields with one name, the outer counts: the other is a nested record's. */
export function versionsIn({ headers, json }: Received): Record<string, Json> {
  const versions: Record<string, Json> = {};
  let objects = [json].filter(isObject);
  for (let depth = 0; depth < DEPTH; depth++) {
    for (const [field, value] of objects.flatMap(Object.entries)) {
      const name = typeof value === 'object' ? undefined : versionVariable(field);
      if (name !== undefined) versions[name] ??= value;
    }
    objects = objects.flatMap(Object.values).filter(isObject);
  }
  const etag = headerValue(headers, 'etag') ?? versions[versionVariable('etag') as string];
  return etag === undefined ? versions : { ...versions, [ETAG_VARIABLE]: etag };
}

/**
 * Gives the variables their values for a change. The record is read once more if the spec allows, since a change to its
 * children, or one in another lane, may have given it a new version.
 */
export function resolveVersions(context: RecordContext, record: TrackedRecord | undefined, done: () => void): void {
  const { step, resolved, reader, values } = context;
  function use(versions: Record<string, Json> = {}): void {
    for (const [name, value] of Object.entries(versions)) resolved.set(name, value);
  }
  use(record?.versions);
  // A probe without credentials could not read it.
  const url = step.credentials ? undefined : fillUrl(step.read, values([]));
  if (url === undefined) return done();
  reader.get(url, (reply) => {
    if (reply?.status === 200) use(versionsIn(reply));
    done();
  });
}
