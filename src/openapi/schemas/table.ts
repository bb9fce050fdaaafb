import { InputError, appendPointer, cached } from '../../core/index.js';
import type { Schema, Schemas } from '../../schema/index.js';
import type { Node } from '../documents/index.js';
import { type Discriminated, completeMappings } from './discriminators.js';
import { type Anchor, anchorsOf, dynamicName, resourceAround } from './dynamic-anchors.js';
import { type DynamicParts, MAX_COPIED_SCHEMAS, resolveDynamicScopes } from './dynamic-scopes.js';
import { type SchemaContext, normalise } from './normalise.js';

/** Gathers the schemas of a spec. References wait in a queue, so neither cycles nor long chains touch the stack. */
export class SchemaTable implements SchemaContext {
  private readonly schemas: Schemas = {};
  private readonly added = new Map<string, Schema>();
  private readonly needed = new Map<string, Node>();
  private readonly others = new Map<string, Node>();
  private readonly discriminated: Discriminated[] = [];
  private readonly aliases = new Map<string, string>();
  private readonly dynamic: DynamicParts = { references: new Map(), anchors: new Map() };
  private readonly anchorsByOwner = new Map<string, Anchor[]>();
  private readonly components: Node[];

  constructor(
    root: Node,
    readonly hasRefSiblings: boolean,
  ) {
    this.components = [root.optional('components').optional('schemas'), root.optional('definitions')];
  }

  /** A bare `$ref` to the schema that is written at `node`. */
  add(node: Node): Schema {
    // Operations share parameters and replies. A place is read again once it is needed, as its flaws are errors then.
    return cached(this.added, `${node.isNeeded} ${node.pointer}`, () => {
      const schema = normalise(node, this);
      const isDynamic = this.dynamic.references.has(schema) || this.dynamic.anchors.has(schema);
      const isBare = schema.$ref !== undefined && Object.keys(schema).length === 1 && !isDynamic;
      return isBare ? schema : this.put(node.pointer, schema);
    });
  }

  /** Stores a schema that the spec only implies, and gives a `$ref` to it. */
  put(pointer: string, schema: Schema): Schema {
    this.schemas[pointer] = schema;
    return { $ref: pointer };
  }

  refer(from: Node, reference: string): string | undefined {
    const target = from.document.resolve(from, reference);
    if (!target || (target.reference !== undefined && target.follow().value === undefined)) return undefined;
    return this.enqueue(target);
  }

  readDynamicReference(schema: Schema, node: Node, reference: string): void {
    const $ref = this.refer(node, reference);
    const target = node.document.resolve(node, reference);
    if ($ref === undefined || !target) return;
    const holder: Schema = schema.$ref === undefined ? schema : {};
    if (holder !== schema) schema.allOf = [...(schema.allOf ?? []), holder];
    holder.$ref = $ref;
    const name = dynamicName(reference, target);
    if (name !== undefined) this.dynamic.references.set(holder, name);
  }

  readAnchors(schema: Schema, owner: Node): void {
    const anchors = cached(this.anchorsByOwner, owner.pointer, () => anchorsOf(owner));
    if (anchors.length === 0) return;
    const keys = anchors.map(([name, anchor]) => [name, this.enqueue(anchor.usedBy(owner))] as const);
    this.dynamic.anchors.set(schema, new Map([...keys, ...(this.dynamic.anchors.get(schema) ?? [])]));
  }

  readDiscriminator(schema: Schema, node: Node): void {
    const written = node.optional('discriminator');
    const propertyName = written.text ?? written.at('propertyName').text;
    if (propertyName === undefined) {
      return written.warn({
        code: 'bad-keyword',
        message: 'This discriminator has no "propertyName", and is ignored.',
      });
    }
    const mapping = written
      .optional('mapping')
      .entries()
      .flatMap(([name, target]) => {
        const key = this.mappedKey(target);
        return key === undefined ? [] : [[name, key]];
      });
    schema.discriminator = { propertyName, mapping: Object.fromEntries(mapping) };
    const defaultKey = written.has('defaultMapping') ? this.mappedKey(written.at('defaultMapping')) : undefined;
    this.discriminated.push({ schema, pointer: node.pointer, defaultKey });
  }

  /** A discriminator gives a schema by its name or by a reference. */
  private mappedKey(target: Node): string | undefined {
    const reference = target.reference ?? target.text ?? '';
    const component = this.components.map((map) => map.at(reference)).find((found) => found.exists);
    if (component) return this.enqueue(component);
    const isName = !/[#/]|\.(json|ya?ml)$/.test(reference);
    return this.refer(target, isName ? appendPointer('#/components/schemas', reference) : reference);
  }

  finish(): Schemas {
    for (const map of this.components) for (const [, component] of map.entries()) this.enqueue(component);
    // Needed schemas go first, so that a flaw in one is an error even if an optional part refers to it too.
    for (const queue of [this.needed, this.others]) {
      for (const [key, node] of queue) {
        if (queue === this.others && this.needed.has(key)) continue;
        const schema = normalise(node, this);
        this.schemas[key] = schema;
        const resource = resourceAround(node);
        if (resource) this.readAnchors(schema, resource.usedBy(node));
        const alias = node.at('x-discriminator-value').text ?? node.at('x-ms-discriminator-value').text;
        if (alias !== undefined) this.aliases.set(key, alias);
      }
    }
    completeMappings(this.discriminated, this.schemas, this.aliases);
    return this.dynamic.references.size === 0 ? this.schemas : this.withDynamicScopes();
  }

  private withDynamicScopes(): Schemas {
    const resolved = resolveDynamicScopes(this.schemas, this.dynamic);
    if (resolved) return { ...this.schemas, ...resolved };
    const [first] = [...this.anchorsByOwner.values()].flat();
    throw new InputError({
      code: 'too-many-scopes',
      message: `The $dynamicAnchors combine in so many ways that they stand for more than ${MAX_COPIED_SCHEMAS} schemas.`,
      place: first?.[1].place,
      hint: 'Write $ref where the target is always the same.',
    });
  }

  enqueue(node: Node): string {
    const { pointer } = node;
    (node.isNeeded ? this.needed : this.others).set(pointer, node);
    return pointer;
  }
}
