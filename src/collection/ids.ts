import { sha256, uuidOf } from '../core/index.js';

export function digest(...parts: string[]): string {
  return sha256(JSON.stringify(parts));
}

/** A UUID that the same parts always give. */
export function stableId(...parts: string[]): string {
  return uuidOf(JSON.stringify(parts));
}
