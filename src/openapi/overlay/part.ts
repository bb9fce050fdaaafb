import type { Source } from '../../config/index.js';
import { type Json, type JsonObject, type Keys, cached, copyJson, valueAt } from '../../core/index.js';

/** A value of a document that is being changed, and where it was written: in the spec, or in an overlay. */
export class Part {
  /** Those that were asked for, added or moved. Any other is where `source` has it. */
  private readonly members = new Map<string, Part>();

  constructor(
    readonly value: Json,
    readonly source: Source,
    readonly keys: Keys,
  ) {}

  member(key: string | number): Part | undefined {
    const value = valueAt(this.value, [key]);
    if (value === undefined) return undefined;
    return cached(this.members, String(key), () => new Part(value, this.source, [...this.keys, key]));
  }

  /** The part at `keys`, or the nearest one above it. In a list of names, such as `required`, a name is a key too. */
  nearest([key, ...rest]: Keys): Part {
    if (key === undefined) return this;
    const isNamed = Array.isArray(this.value) && !/^\d+$/.test(String(key));
    const member = this.member(isNamed ? (this.value as Json[]).indexOf(key) : key);
    return member ? member.nearest(rest) : this;
  }

  entries(): [string, Part][] {
    return Object.keys(this.value ?? {}).map((key) => [key, this.member(key) as Part]);
  }

  set(key: string | number, part: Part): void {
    // An assignment would take `__proto__` for the prototype.
    Object.defineProperty(this.value, key, { value: part.value, enumerable: true, writable: true, configurable: true });
    this.members.set(String(key), part);
  }

  append(item: Part): void {
    this.set((this.value as Json[]).length, item);
  }

  remove(keys: Set<string>): void {
    if (!Array.isArray(this.value)) {
      for (const key of keys) delete (this.value as JsonObject)[key];
      return;
    }
    const kept = this.entries().filter(([key]) => !keys.has(key));
    this.value.length = 0;
    for (const [, item] of kept) this.append(item);
  }

  /** The copy shares nothing, not even within itself as YAML's aliases do, so a change to it is made in one place. */
  copy(): Part {
    return this.withValue(copyJson(this.value));
  }

  private withValue(value: Json): Part {
    const copy = new Part(value, this.source, this.keys);
    for (const [key, member] of this.members) {
      const inner = valueAt(value, [key]);
      if (inner !== undefined) copy.members.set(key, member.withValue(inner));
    }
    return copy;
  }
}
