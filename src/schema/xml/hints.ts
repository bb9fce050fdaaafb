// What a schema and its `xml` hints say of the nodes that stand for its value.
import { type XmlName, cached } from '../../core/index.js';
import { type FlatSchema, compositionOf, flatten } from '../flatten.js';
import type { Schema, Schemas, XmlHints } from '../types.js';
import { typesOf } from '../values.js';
import { pointerOfHinted } from './places.js';

/** One way to read a value. `others` are the fields of the other branches, which may apply along with this one. */
export type Variant = FlatSchema & { others: Record<string, Schema> };

/** The names that a node may have. */
export interface Naming extends Pick<XmlHints, 'prefix' | 'namespace'> {
  /** The name that the spec gives it in so many words. */
  stated?: string;
  /** Generators differ on whether a field is named after itself, or after the schema that it refers to. */
  borrowed: string[];
}

export class Hints {
  private readonly variants = new Map<Schema, Variant[]>();
  private readonly namings = new Map<Schema, Naming>();
  private readonly merged = new Map<Schema, XmlHints>();

  constructor(private readonly schemas: Schemas) {}

  /** Those of all the parts of a schema. A hint that is written in place wins over one behind a `$ref`. */
  of(schema: Schema): XmlHints {
    return cached(this.merged, schema, () => {
      // Beside a `$ref`, `none` only says that the reference adds no element to that of its target.
      const hints = this.partsOf(schema).map(({ xml, $ref }) =>
        $ref === undefined ? xml : { ...xml, bare: undefined },
      );
      return mergeHints(hints);
    });
  }

  namingOf(schema: Schema): Naming {
    return cached(this.namings, schema, () => {
      const { name, prefix, namespace } = mergeHints(partsInPlace(schema).map(({ xml }) => xml));
      const borrowed = this.variantsOf(schema).flatMap((variant) => [variant.xml?.name ?? [], variant.names].flat());
      return { stated: name, prefix, namespace, borrowed: name === undefined ? [...new Set(borrowed)] : [] };
    });
  }

  /** The schema itself, and then the schema with each of its branches. */
  variantsOf(schema: Schema): Variant[] {
    return cached(this.variants, schema, () => {
      const branches = this.branchesOf(schema);
      const shapes = [schema, ...branches.map((branch) => ({ allOf: [branch, schema] }))].map((one) =>
        flatten(one, this.schemas),
      );
      const others = Object.fromEntries(shapes.flatMap(({ properties = {} }) => Object.entries(properties)));
      const typed = shapes.filter((shape) => typesOf(shape).length > 0);
      return (typed.length > 0 ? typed : shapes).map((shape) => ({ ...shape, others }));
    });
  }

  /** The first variant that is a list. */
  listOf(schema: Schema): Variant | undefined {
    return this.variantsOf(schema).find((variant) => typesOf(variant).includes('array'));
  }

  /** The place in the spec of the part that gives a schema this hint. */
  pointerOf(schema: Schema, hint: keyof XmlHints): string | undefined {
    const part = this.partsOf(schema).find(({ xml }) => xml?.[hint] !== undefined);
    return part && pointerOfHinted(part, this.schemas);
  }

  private partsOf(schema: Schema): Schema[] {
    return [...partsInPlace(schema), ...compositionOf(schema, this.schemas).parts];
  }

  private branchesOf(schema: Schema): Schema[] {
    const found = new Set([schema]);
    const children = new Map<string, Schema>();
    // The set grows as it is walked.
    for (const one of found) {
      for (const part of compositionOf(one, this.schemas).parts) {
        const { oneOf = [], anyOf = [], dependentSchemas = {}, discriminator } = part;
        const tagged = Object.values(discriminator?.mapping ?? {}).map(($ref) =>
          cached(children, $ref, () => ({ $ref })),
        );
        const all = [...oneOf, ...anyOf, part.then, part.else, ...Object.values(dependentSchemas), ...tagged];
        for (const branch of all) if (branch) found.add(branch);
      }
    }
    return [...found].slice(1);
  }
}

function partsInPlace(schema: Schema): Schema[] {
  return [schema, ...(schema.allOf ?? []).flatMap(partsInPlace)];
}

/** The first of each hint. */
function mergeHints(all: (XmlHints | undefined)[]): XmlHints {
  const entries = all.flatMap((hints) => Object.entries(hints ?? {})).filter(([, value]) => value !== undefined);
  return Object.fromEntries(entries.reverse());
}

export function writtenName({ prefix, name }: XmlName): string {
  return prefix === '' ? name : `${prefix}:${name}`;
}

/** A spec may write the prefix into the name. A server is free to choose another. */
export function hasName(node: XmlName, name: string): boolean {
  return node.name === name.slice(name.indexOf(':') + 1);
}

/** Tells `link` from `atom:link`. */
export function hasExactName(node: XmlName, name: string, { prefix, namespace }: Naming): boolean {
  if (namespace !== undefined) return hasName(node, name) && node.namespace === namespace;
  return writtenName(node) === (prefix === undefined ? name : `${prefix}:${name}`);
}
