import { hash } from 'node:crypto';

export function sha256(text: string): string {
  return hash('sha256', text);
}

/** Sixteen hex digits that stand for a text. */
export function shortDigest(text: string): string {
  return sha256(text).slice(0, 16);
}

/** A UUID that is always the same for the same text. */
export function uuidOf(text: string): string {
  return sha256(text).replace(/^(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, '$1-$2-4$3-8$4-$5');
}

/** A UUID that the same parts always give. */
export function stableId(...parts: string[]): string {
  return uuidOf(JSON.stringify(parts));
}

export function digestOf(...parts: string[]): string {
  return sha256(JSON.stringify(parts));
}
