import type { Collection } from '../collection/index.js';
import { shortDigest, stringifyJson } from '../core/index.js';

/** `choices` are what else must be the same for the shards of a run to add up. */
export function fingerprintOf(collection: Collection, ...choices: unknown[]): string {
  return shortDigest([collection, ...choices].map((part) => stringifyJson(part)).join());
}
