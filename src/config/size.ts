import { count } from '../core/index.js';
import { MEGABYTE } from './text.js';

const UNITS: Record<string, number> = { '': 1, K: 1024, M: MEGABYTE, G: 1024 * MEGABYTE };

/** The bytes in a size such as `64MB`, `1.5 MiB`, `500k` or `2048`. */
export function parseSize(text: string): number | undefined {
  const [, amount, prefix = ''] = /^(\d+(?:\.\d+)?) ?(?:([KMG])(?:I?B)?|B)?$/.exec(text.toUpperCase()) ?? [];
  return amount === undefined ? undefined : Math.floor(Number(amount) * (UNITS[prefix] as number));
}

export function formatSize(bytes: number): string {
  if (bytes >= MEGABYTE) return `${Number((bytes / MEGABYTE).toFixed(2))} MB`;
  return bytes % 1024 === 0 ? `${bytes / 1024} KB` : count(bytes, 'byte');
}
