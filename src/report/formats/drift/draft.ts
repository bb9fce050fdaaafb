import { type Json, type JsonObject, isObject, mapStrings, pointerKeys, valueAt } from '../../../core/index.js';
import type { LoadedSpec } from '../../../openapi/index.js';

export type Dialect = '2.0' | '3.0' | '3.1';

export const copyOf = (value: Json): Json => mapStrings(value, (text) => text);

/** Copies of the files of specs, changed in place, and why each part was changed. */
export class SpecDraft {
  readonly files = new Map<string, { before: Json; after: Json }>();
  readonly reasons = new Map<JsonObject, Set<string>>();
  readonly #parts = new Map<string, JsonObject | undefined>();

  /** The object at a pointer. It is cached, so it is still found after a change has moved it. */
  at({ sourceOf }: LoadedSpec, pointer: string): JsonObject | undefined {
    const { name, value } = sourceOf(pointer);
    const file = this.files.get(name) ?? { before: value, after: copyOf(value) };
    this.files.set(name, file);
    const local = pointer.replace(/^[^#]*/, '');
    if (!this.#parts.has(name + local)) {
      const part = valueAt(file.after, pointerKeys(local));
      this.#parts.set(name + local, isObject(part) ? part : undefined);
    }
    return this.#parts.get(name + local);
  }

  /** Sets keys of a map, and removes those that are undefined. */
  change(part: JsonObject, changes: Record<string, Json | undefined>, why: string): void {
    for (const [key, value] of Object.entries(changes)) {
      if (value === undefined) delete part[key];
      else part[key] = value;
    }
    this.reasons.set(part, (this.reasons.get(part) ?? new Set()).add(why));
  }

  /** Replaces the content of a map in place. */
  replace(part: JsonObject, content: JsonObject, why: string): void {
    const emptied = Object.fromEntries(Object.keys(part).map((key) => [key, undefined]));
    this.change(part, { ...emptied, ...content }, why);
  }
}

export function dialectOf({ api }: LoadedSpec): Dialect {
  if (api.specVersion.startsWith('2')) return '2.0';
  return /^3\.[1-9]/.test(api.specVersion) ? '3.1' : '3.0';
}
