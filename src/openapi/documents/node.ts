import type { Source } from '../../config/index.js';
import { type Json, type Keys, type Place, appendPointer, isObject } from '../../core/index.js';
import type { Findings } from './findings.js';
import { placeOfRule } from './places.js';

const MAX_REF_CHAIN = 256;

/** One file of a spec. */
export interface Document {
  /** What stands before the `#` in its pointers: nothing for the root, else its path from the root. */
  key: string;
  url: URL;
  source: Source;
  findings: Findings;
  /** The target of a reference that is written at `from`. If there is none, that is reported to `findings`. */
  resolve(from: Node, reference: string): Node | undefined;
}

/** A place in a spec. Reading through it follows `$ref`s, and never fails on a part that is missing or misshapen. */
export class Node {
  /** Whether a request or a success reply depends on this place, so that a broken `$ref` in it stops the build. */
  isNeeded: boolean;
  /** The `$ref` that led here. The keys beside it supply what this node lacks. */
  private referrer?: Node;
  private knownPointer?: string;

  constructor(
    readonly document: Document,
    readonly value: Json | undefined,
    readonly parent?: Node,
    readonly key = '',
  ) {
    this.isNeeded = parent?.isNeeded ?? true;
  }

  get keys(): Keys {
    return this.parent ? [...this.parent.keys, this.key] : [];
  }

  get pointer(): string {
    this.knownPointer ??= this.parent ? appendPointer(this.parent.pointer, this.key) : `${this.document.key}#`;
    return this.knownPointer;
  }

  /** That of its `$ref`, if an overlay wrote that. */
  get place(): Place {
    return placeOfRule((keys) => this.document.source.placeOf([...this.keys, ...keys]), ['$ref']);
  }

  /** An empty YAML value counts as absent. */
  get exists(): boolean {
    return this.value !== undefined && this.value !== null;
  }

  get reference(): string | undefined {
    if (!isObject(this.value)) return undefined;
    return typeof this.value.$ref === 'string' ? this.value.$ref : this.dynamicReference;
  }

  /** A reference whose target may depend on the way by which this schema is reached. */
  get dynamicReference(): string | undefined {
    const reference = isObject(this.value) ? (this.value.$dynamicRef ?? this.value.$recursiveRef) : undefined;
    return typeof reference === 'string' ? reference : undefined;
  }

  /** A scalar as it was typed. */
  get text(): string | undefined {
    if (typeof this.value === 'string') return this.value;
    return this.exists && typeof this.value !== 'object' ? this.document.source.writtenAt(this.keys) : undefined;
  }

  /** `true`, also in quotes or as YAML 1.1 spells it. */
  get isTrue(): boolean {
    return this.value === true || (typeof this.value === 'string' && /^(true|yes|on)$/i.test(this.value));
  }

  get names(): string[] {
    const own = isObject(this.value) ? Object.keys(this.value) : [];
    return this.referrer ? [...new Set([...own, ...this.referrer.names.filter((name) => name !== '$ref')])] : own;
  }

  /** A copy that is needed only if `user` is. */
  usedBy(user: Node): Node {
    const copy = new Node(this.document, this.value, this.parent, this.key);
    copy.isNeeded = user.isNeeded;
    copy.knownPointer = this.pointer;
    return copy;
  }

  /** A part as it is written. Unlike `get`, it does not follow a `$ref`. */
  at(key: string): Node {
    const holder = this.value as Record<string, Json> | undefined;
    const value = typeof holder === 'object' && holder && Object.hasOwn(holder, key) ? holder[key] : undefined;
    if (this.referrer && key !== '$ref' && (value === undefined || key === 'description' || key === 'summary')) {
      const sibling = this.referrer.at(key);
      if (sibling.exists) return sibling;
    }
    return new Node(this.document, value, this, key);
  }

  /** As `at(key).exists`, for any of the keys. Most keys that are asked for are absent, and need no node. */
  has(...keys: string[]): boolean {
    if (this.referrer) return keys.some((key) => this.at(key).exists);
    const holder = this.value;
    return isObject(holder) && keys.some((key) => Object.hasOwn(holder, key) && holder[key] !== null);
  }

  get(key: string): Node {
    return this.at(key).follow();
  }

  /** As `get`, for a part that tests can do without: a broken `$ref` in it is only a warning. */
  optional(key: string): Node {
    const part = this.at(key);
    part.isNeeded = false;
    return part.follow();
  }

  /** The parts of a map, as they are written. */
  entries(): [string, Node][] {
    return this.names.map((name) => [name, this.at(name)]);
  }

  /** The items of a list, as they are written. A lone value is a list of one. */
  items(): Node[] {
    if (Array.isArray(this.value)) return this.value.map((item, at) => new Node(this.document, item, this, String(at)));
    return this.exists ? [this] : [];
  }

  texts(): string[] {
    return this.items().flatMap((item) => item.text ?? []);
  }

  /** The end of the chain of `$ref`s that starts here. It does not exist if the chain is broken. */
  follow(): Node {
    if (this.reference === undefined) return this;
    const chain: Node[] = [this];
    let last = chain[0] as Node;
    while (last.reference !== undefined) {
      const target = last.document.resolve(last, last.reference);
      if (!target) return new Node(this.document, undefined, this.parent, this.key);
      if (chain.length > MAX_REF_CHAIN || chain.some(({ value }) => value === target.value)) {
        this.document.findings.errorIfNeeded(this, {
          code: 'ref-loop',
          message: `The $ref "${this.reference}" leads only to more $refs, in a loop or over ${MAX_REF_CHAIN} in a row.`,
          hint: 'Let one of them name the thing itself.',
        });
        return new Node(this.document, undefined, this.parent, this.key);
      }
      if (last.names.length > 1) target.referrer = last;
      chain.push(target);
      last = target;
    }
    return last;
  }

  warn(diagnostic: { code: string; message: string; hint?: string }): void {
    this.document.findings.warn(this, diagnostic);
  }
}
