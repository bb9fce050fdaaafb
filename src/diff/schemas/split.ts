// An object whose `kind` is "cat" or "dog" may stand for two alternatives of the other spec, one for each.
import { cached } from '../../core/index.js';
import { type Schema, fingerprint, isAmong, mergeSchemas } from '../../schema/index.js';
import { isSubtype } from './alternatives.js';
import { namesIn } from './fields.js';
import { listedIn } from './overlap.js';
import { type Part, branchPart } from './part.js';
import type { Shape } from './value.js';

const MAX_TAGS = 100;

const tagSchemas = new WeakMap<Schema, Map<string, Schema>>();

/** The shape itself, or one for each value of a field by which the other spec's shapes differ. */
export function splitByTag(shape: Shape, others: Shape[]): Shape[] {
  // Beside subtypes stands their parent, which takes every tag.
  if (others.length < 2 || others.some(isSubtype)) return [shape];
  for (const name of namesIn(shape)) {
    const tags = listedIn(shape, name) ?? [];
    if (tags.length < 2 || tags.length > MAX_TAGS) continue;
    const taken = others.map((other) => tags.filter((tag) => isAmong(tag, listedIn(other, name) ?? tags)).length);
    if (taken.includes(tags.length) || taken.filter(Boolean).length < 2) continue;
    const holder = shape.parts[0] as Part;
    const known = cached(tagSchemas, holder.schema, () => new Map<string, Schema>());
    return tags.map((tag) => {
      // Comparisons are remembered by their schemas, so a cycle must meet the same ones again.
      const schema = cached(known, fingerprint([name, tag]), () => ({ properties: { [name]: { enum: [tag] } } }));
      const parts = [...shape.parts, branchPart(holder, schema)];
      return { ...shape, parts, merged: mergeSchemas(parts.map((part) => part.schema)) };
    });
  }
  return [shape];
}
