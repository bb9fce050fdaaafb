import { type Json, type Keys, cached } from '../core/index.js';
import { type Located, distinct, mismatch, pathPattern } from './evaluation.js';
import { type Judge, appliedTo } from './judge.js';
import { forEachMember, isMapValue, memberSchemas } from './members.js';
import type { Mismatch, Schema } from './types.js';
import { typeOf } from './values.js';

/** Whether a schema allows other fields, as a map does, or forbids them, in which case `validate` reports them. */
function rulesOnOtherFields({ schema }: Located): boolean {
  return (schema.additionalProperties ?? schema.patternProperties ?? schema.unevaluatedProperties) !== undefined;
}

function mentions({ schema }: Located, name: string): boolean {
  return schema.discriminator?.propertyName === name || (schema.required?.includes(name) ?? false);
}

const declaresFields = new WeakMap<Schema, boolean>();

/** The schema that is expected to declare each field of an object. There is none if the object may have others. */
function declaringSchema(applied: Located[]): Located | undefined {
  if (applied.some(rulesOnOtherFields)) return undefined;
  return applied.find(({ schema }) =>
    cached(declaresFields, schema, () => Object.keys(schema.properties ?? {}).length > 0),
  );
}

/** Whether the schemas that apply along with this one differ from value to value. */
export function dependsOnValue({
  schema: { oneOf, anyOf, if: condition, discriminator, dependentSchemas },
}: Located): boolean {
  return (oneOf ?? anyOf ?? condition ?? discriminator ?? dependentSchemas) !== undefined;
}

export function schemasOfMember(applied: Located[], key: string | number): Located[] {
  let all: Located[] = [];
  // Mostly one schema declares it, and its list then needs no copy.
  for (const at of applied) {
    const own = memberSchemas(at, key);
    if (own.length > 0) all = all.length === 0 ? own : [...all, ...own];
  }
  return all;
}

/** As `appliedTo`, for each of the many values of one reply. */
export function createAppliedFinder(judge: Judge): (value: Json, describedBy: Located[]) => Located[] {
  /** What applies along with a schema to every value, so that a long list need not be judged again. */
  const companions = new Map<Schema, Located[]>();
  return (value, describedBy) => {
    const [only] = describedBy;
    if (!only || describedBy.length > 1) return appliedTo(judge, value, describedBy);
    const known = companions.get(only.schema);
    if (known) return [only, ...known];
    const applied = appliedTo(judge, value, describedBy);
    if (!applied.some(dependsOnValue)) companions.set(only.schema, applied.slice(1));
    return applied;
  };
}

/** The fields of a value, at any depth, that its schema does not declare. */
export function findUndeclared(judge: Judge, root: Json, schema: Located): Mismatch[] {
  const found = new Map<string, Mismatch>();
  const schemasOf = createAppliedFinder(judge);

  /** `mapDepths` are the positions in `keys` that hold the key of a map. */
  function visit(value: Json, describedBy: Located[], keys: Keys, mapDepths: number[]): void {
    const applied = schemasOf(value, describedBy);
    forEachMember(value, (member, key) => {
      const declared = schemasOfMember(applied, key);
      if (declared.length === 0) return note(applied, member, [...keys, key], mapDepths);
      if (typeof member !== 'object' || member === null) return;
      const isInMap = declared.every((at) => isMapValue(at, key));
      visit(member, declared, [...keys, key], isInMap ? [...mapDepths, keys.length] : mapDepths);
    });
  }

  function note(applied: Located[], member: Json, place: Keys, mapDepths: number[]): void {
    const key = place[place.length - 1];
    const owner = typeof key === 'string' && !applied.some((at) => mentions(at, key)) && declaringSchema(applied);
    if (!owner) return;
    // A field is reported once for each type that it has in a list, since a schema for it must admit them all.
    const label = pathPattern(place) + typeOf(member);
    if (found.has(label)) return;
    const fault = mismatch(owner, { keyword: 'undeclared', expected: 'no such field' }, place, member);
    if (mapDepths.length > 0) fault.mapKeys = mapDepths.map((depth) => place.length - 1 - depth);
    found.set(label, fault);
  }

  visit(root, [schema], [], []);
  return distinct([...found.values()]);
}
