// Reads JSON from a broker or a CI service, in which any part may be missing. A path is keys joined by dots.
import { type Json, valueAt } from '../../core/index.js';

export function textAt(root: Json | undefined, path: string): string | undefined {
  const value = valueAt(root, path.split('.'));
  return typeof value === 'string' ? value : undefined;
}

export function listAt(root: Json | undefined, path: string): Json[] {
  const value = valueAt(root, path.split('.'));
  return Array.isArray(value) ? value : [];
}
