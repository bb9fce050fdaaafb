// Where in the spec the `xml` hints stand. The validator cannot tell, since it never sees the name of an element.
import { appendPointer, cached } from '../../core/index.js';
import { pointerOfKey } from '../copies.js';
import type { Schema, Schemas } from '../types.js';

const known = new WeakMap<Schemas, Map<object, string>>();

/** For a schema of the table, or within one, that has hints. */
export function pointerOfHinted(schema: Schema, schemas: Schemas): string | undefined {
  return cached(known, schemas, () => findHinted(schemas)).get(schema);
}

function findHinted(schemas: Schemas): Map<object, string> {
  const pointers = new Map<object, string>();
  function visit(value: unknown, pointer: string): void {
    if (typeof value !== 'object' || value === null) return;
    if ('xml' in value) pointers.set(value, pointer);
    for (const [key, member] of Object.entries(value)) visit(member, appendPointer(pointer, key));
  }
  for (const [key, schema] of Object.entries(schemas)) visit(schema, pointerOfKey(key));
  return pointers;
}
