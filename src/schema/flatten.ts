import { cached, pointerKeys } from '../core/index.js';
import { pointerOfKey } from './copies.js';
import { mergeSchemas } from './merge.js';
import type { Direction, Schema, Schemas } from './types.js';
import { own } from './values.js';

export type FlatSchema = Schema & { names: string[] };

/** The schemas that `$ref` and `allOf` combine into one, outermost first, and the references that led to them. */
export interface Composition {
  parts: Schema[];
  refs: string[];
}

type Cached = Composition & { flat?: FlatSchema };

const caches = new WeakMap<Schemas, WeakMap<Schema, Cached>>();
const cacheOf = (schemas: Schemas): WeakMap<Schema, Cached> => cached(caches, schemas, () => new WeakMap());

export function compositionOf(schema: Schema, schemas: Schemas): Composition {
  // A user's own schema may say `true` or `false` wherever a schema can stand.
  if (typeof schema !== 'object') return { parts: [], refs: [] };
  return cached(cacheOf(schemas), schema, () => {
    const parts = new Set<Schema>();
    const refs = new Set<string>();
    const add = (part: Schema | undefined): void => {
      if (typeof part !== 'object' || parts.has(part)) return;
      parts.add(part);
      if (part.$ref !== undefined) {
        refs.add(part.$ref);
        add(own(schemas, part.$ref));
      }
      part.allOf?.forEach(add);
    };
    add(schema);
    return { parts: [...parts], refs: [...refs] };
  });
}

/**
 * One level of a schema with `$ref` and `allOf` merged, and `type` implied where it is missing; a `null` among
 * several types becomes `nullable`. `names` are the named schemas on the way. The result is shared: do not change it.
 */
export function flatten(schema: Schema, schemas: Schemas): FlatSchema {
  const known: Cached = compositionOf(schema, schemas);
  if (!known.flat) {
    known.flat = Object.assign(mergeSchemas(known.parts), { names: known.refs.flatMap((ref) => nameOf(ref) ?? []) });
    cacheOf(schemas).set(known.flat, known);
  }
  return known.flat;
}

/** A schema and each of its `oneOf` and `anyOf` alternatives, at any depth, flattened. */
export function alternativesOf(schema: Schema, schemas: Schemas): FlatSchema[] {
  const found = new Set([flatten(schema, schemas)]);
  // The set grows as it is walked.
  for (const { oneOf = [], anyOf = [] } of found) {
    for (const branch of [...oneOf, ...anyOf]) found.add(flatten(branch, schemas));
  }
  return [...found];
}

/** The alternatives for a field, or for an item if `key` is a number, of a value that has one of these `shapes`. */
export function alternativesAt(shapes: FlatSchema[], key: string | number, schemas: Schemas): FlatSchema[] {
  return shapes.flatMap(({ properties, additionalProperties, prefixItems, items }) => {
    const member =
      typeof key === 'number' ? (prefixItems?.[key] ?? items) : (own(properties, key) ?? additionalProperties);
    return member ? alternativesOf(member, schemas) : [];
  });
}

/** Whether a field belongs to the other direction: `readOnly` in a request, `writeOnly` in a reply. */
export function isOfOtherDirection(field: Schema, schemas: Schemas, direction: Direction): boolean {
  const flag = direction === 'request' ? 'readOnly' : 'writeOnly';
  return compositionOf(field, schemas).parts.some((part) => part[flag] === true);
}

/** `Pet` for `#/components/schemas/Pet`, `#/definitions/Pet`, `models.yaml#/Pet` and `pets/Pet.yaml#`. */
export function nameOf(key: string): string | undefined {
  const ref = pointerOfKey(key);
  const hash = ref.indexOf('#');
  const keys = pointerKeys(ref.slice(hash + 1));
  if (keys.length === 0) return /([^/\\]+?)(?:\.\w+)?#$/.exec(ref)?.[1];
  const holder = keys.slice(0, -1).join('/');
  return /^(?:|components\/schemas|schemas|definitions|(?:.*\/)?\$defs)$/.test(holder) ? keys.at(-1) : undefined;
}
