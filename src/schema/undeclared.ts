import type { Json, Keys } from '../core/index.js';
import { type Judge, appliedTo } from './judge.js';
import { type Located, distinct, mismatch, shapeOf } from './judgement.js';
import { isMapValue, memberSchemas, membersOf } from './members.js';
import type { Mismatch } from './types.js';
import { typeOf } from './values.js';

/** A map is open. An object that forbids other fields is left out too, because `validate` reports those. */
function speaksOfOthers({ schema }: Located): boolean {
  return (schema.additionalProperties ?? schema.patternProperties ?? schema.unevaluatedProperties) !== undefined;
}

function mentions({ schema }: Located, name: string): boolean {
  return schema.discriminator?.propertyName === name || (schema.required?.includes(name) ?? false);
}

export function findUndeclared(judge: Judge, root: Json, schema: Located): Mismatch[] {
  const found = new Map<string, Mismatch>();

  function visit(value: Json, describedBy: Located[], keys: Keys, maps: number[]): void {
    const applied = appliedTo(judge, value, describedBy);
    const owner = applied.some(speaksOfOthers)
      ? undefined
      : applied.find(({ schema: { properties } }) => properties && Object.keys(properties).length > 0);
    for (const [key, member] of membersOf(value)) {
      const declared = applied.flatMap((at) => memberSchemas(at, key));
      if (declared.length > 0) {
        if (typeof member !== 'object' || member === null) continue;
        visit(
          member,
          declared,
          [...keys, key],
          declared.every((at) => isMapValue(at, key)) ? [...maps, keys.length] : maps,
        );
      } else if (owner && typeof key === 'string' && !applied.some((at) => mentions(at, key))) {
        const place = [...keys, key];
        // A schema for the field must admit its type in every item, not only in the first.
        const shape = shapeOf(place) + typeOf(member);
        if (found.has(shape)) continue;
        const fault = mismatch(owner, { keyword: 'undeclared', expected: 'no such field' }, place, member);
        found.set(shape, maps.length > 0 ? { ...fault, mapKeys: maps.map((depth) => keys.length - depth) } : fault);
      }
    }
  }

  visit(root, [schema], [], []);
  return distinct([...found.values()]);
}
