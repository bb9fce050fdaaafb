// A record's ETag and version, which a server with optimistic locking wants back with each change.
import { type Json, isObject } from '../../core/index.js';
import { ETAG_VARIABLE, versionVariable } from '../../model/index.js';
import { headerValue } from '../host.js';
import type { Received } from '../reply/index.js';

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
