import { isDeepStrictEqual } from 'node:util';
import type { Source } from '../../../config/index.js';
import { type Json, type JsonObject, cached, copyJson, isObject, pointerKeys, valueAt } from '../../../core/index.js';
import type { LoadedSpec } from '../../../openapi/index.js';

export type Dialect = '2.0' | '3.0' | '3.1';

interface DraftFile {
  name: string;
  before: Json;
  after: Json;
  /** By pointer. They are kept, so that one is still found after a change has moved it. */
  parts: Map<string, JsonObject | undefined>;
}

/** Copies of the files of specs, changed in place, and why each part was changed. */
export class SpecDraft {
  readonly files: DraftFile[] = [];
  readonly reasons = new Map<JsonObject, Set<string>>();
  readonly #bySource = new Map<Source, DraftFile>();

  /** The object at a pointer. */
  at({ sourceOf }: LoadedSpec, pointer: string): JsonObject | undefined {
    const source = sourceOf(pointer);
    const { after, parts } = cached(this.#bySource, source, () => this.#fileFor(source));
    const local = pointer.replace(/^[^#]*/, '');
    if (!parts.has(local)) {
      const part = valueAt(after, pointerKeys(local));
      parts.set(local, isObject(part) ? part : undefined);
    }
    return parts.get(local);
  }

  /** Specs that share a file share its copy, unless their overlays have changed it in different ways. */
  #fileFor({ name, value }: Source): DraftFile {
    const known = this.files.find((file) => file.name === name && isDeepStrictEqual(file.before, value));
    if (known) return known;
    const file = { name, before: value, after: copyJson(value), parts: new Map() };
    this.files.push(file);
    return file;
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
