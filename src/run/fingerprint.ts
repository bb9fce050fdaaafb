import { shortDigest } from '../base/digest.js';
import { stringifyJson } from '../base/json.js';
import type { Collection } from '../collection/types.js';

/** `choices` are what else must be the same for the shards of a run to add up. */
export function fingerprintOf(collection: Collection, ...choices: unknown[]): string {
  return shortDigest([collection, ...choices].map((part) => stringifyJson(part)).join());
}
