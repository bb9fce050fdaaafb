import { type Json, type JsonObject, count, isObject } from '../core/index.js';
import { slowPattern, typeWords } from './assertions.js';
import {
  type Evaluation,
  type Located,
  NOTHING,
  Undecided,
  below,
  distinct,
  include,
  mismatch,
  reject,
} from './evaluation.js';
import { compositionOf, flatten, isOfOtherDirection } from './flatten.js';
import { matchesPattern } from './matcher.js';
import type { Mismatch, Schema } from './types.js';
import { own } from './values.js';

type Key = string | number;

/** The schema of a field whose name is too slow to check against a pattern. */
const UNKNOWN: Schema = {};

/** A long list may have a fault in every item. They are thinned out whenever there are this many. */
const MAX_FAULTS_HELD = 1000;

/** A map may have millions of keys, each of which comes once. */
const MAX_KEYS_HELD = 500;

/** One member at a time, since a reply may have millions. */
export function forEachMember(value: Json, visit: (member: Json, key: Key) => void): void {
  if (Array.isArray(value)) value.forEach(visit);
  else if (isObject(value)) for (const key of Object.keys(value)) visit(value[key] as Json, key);
}

export function membersOf(value: Json): [Key, Json][] {
  if (Array.isArray(value)) return [...value.entries()];
  return isObject(value) ? Object.entries(value) : [];
}

/** The schemas that `at` itself gives one field or item. */
export function memberSchemas(at: Located, key: Key): Located[] {
  const label = typeof key === 'number' && !at.schema.prefixItems ? 0 : key;
  at.members ??= new Map();
  const known = at.members.get(label);
  if (known) return known;
  const found = findMemberSchemas(at, key);
  if (at.members.size < MAX_KEYS_HELD) at.members.set(label, found);
  return found;
}

function findMemberSchemas(at: Located, key: Key): Located[] {
  const { properties, patternProperties, additionalProperties, prefixItems, items } = at.schema;
  if (typeof key === 'number') {
    if (prefixItems?.[key] !== undefined) return [below(at, prefixItems[key], 'prefixItems', key)];
    return items === undefined ? [] : [below(at, items, 'items')];
  }
  const declared = own(properties, key);
  const found = declared === undefined ? [] : [below(at, declared, 'properties', key)];
  for (const [pattern, schema] of patternProperties ? Object.entries(patternProperties) : []) {
    const matches = matchesPattern(pattern, key);
    if (matches === 'undecided') return [below(at, UNKNOWN, 'patternProperties', pattern)];
    // A pattern that cannot be read may match any name, so the field counts as declared, and any value passes.
    if (matches ?? true) found.push(below(at, matches ? schema : {}, 'patternProperties', pattern));
  }
  if (found.length > 0 || additionalProperties === undefined) return found;
  return [below(at, additionalProperties, 'additionalProperties')];
}

/** Whether a field gets its schema as a value of a map, and not from `properties`. */
export function isMapValue({ keys }: Located, key: Key): boolean {
  return typeof key === 'string' && keys?.[0] !== 'properties';
}

function judgeMember(evaluation: Evaluation, key: Key, member: Json, at: Located): void {
  if (at.schema === NOTHING) {
    const expected = typeof key === 'number' ? 'no such item' : 'no such field';
    evaluation.faults.push(mismatch(evaluation.at, { keyword: String(at.keys?.[0]), expected }, [key], member));
    return;
  }
  if (at.schema === UNKNOWN) throw new Undecided(mismatch(at, slowPattern(String(at.keys?.[1])), [key], key));
  try {
    for (const fault of evaluation.descend(member, at).faults) evaluation.faults.push(underKey(fault, key, at));
  } catch (error) {
    throw error instanceof Undecided ? new Undecided(underKey(error.fault, key, at)) : error;
  }
}

function underKey(fault: Mismatch, key: Key, at: Located): Mismatch {
  const inMap = isMapValue(at, key) && { mapKeys: [...(fault.mapKeys ?? []), fault.keys.length] };
  return { ...fault, keys: [key, ...fault.keys], ...inMap };
}

function requireFields(evaluation: Evaluation, value: JsonObject, keyword: string, names: string[]): void {
  const { at, enclosing, schemas, direction } = evaluation;
  for (const name of names) {
    if (Object.hasOwn(value, name)) continue;
    // Under `not` and `if`, `required` asks whether a field is there, and no direction changes the answer.
    const isCondition = enclosing.some(({ keys }) => keys?.[0] === 'not' || keys?.[0] === 'if');
    // One part of an `allOf` may require what another declares.
    const declarations = enclosing
      .flatMap(({ schema }) => compositionOf(schema, schemas).parts)
      .flatMap(({ properties }) => own(properties, name) ?? []);
    if (!isCondition && declarations.some((field) => isOfOtherDirection(field, schemas, direction))) continue;
    const typed = declarations.map((field) => flatten(field, schemas)).find(({ type }) => type);
    evaluation.faults.push(mismatch(at, { keyword, expected: typed ? typeWords(typed) : 'a value' }, [name]));
  }
}

function judgeNames(evaluation: Evaluation, value: JsonObject): void {
  const { at } = evaluation;
  const { required, dependentRequired, dependentSchemas, propertyNames } = at.schema;
  if (required) requireFields(evaluation, value, 'required', required);
  if (!dependentRequired && !dependentSchemas && propertyNames === undefined) return;
  for (const name of Object.keys(value)) {
    requireFields(evaluation, value, 'dependentRequired', own(dependentRequired, name) ?? []);
    const dependent = own(dependentSchemas, name);
    if (dependent !== undefined)
      include(evaluation, evaluation.attempt(below(at, dependent, 'dependentSchemas', name)));
    const [fault] = evaluation.descend(name, below(at, propertyNames ?? {}, 'propertyNames')).faults;
    if (!fault) continue;
    const broken = { keyword: 'propertyNames', expected: `as its name ${fault.expected}` };
    evaluation.faults.push(mismatch(at, broken, [name], name));
  }
}

function isContained(evaluation: Evaluation, at: Located, item: Json): boolean {
  const { contains } = at.schema;
  return contains !== undefined && evaluation.descend(item, below(at, contains, 'contains')).faults.length === 0;
}

function judgeContains(evaluation: Evaluation, items: Json[]): void {
  const { minContains = 1, maxContains = Infinity } = evaluation.at.schema;
  const matches = items.filter((item) => isContained(evaluation, evaluation.at, item)).length;
  const ofKind = (amount: number): string => `${count(amount, 'item')} of the kind that it must contain`;
  if (matches < minContains) reject(evaluation, { keyword: 'contains', expected: `at least ${ofKind(minContains)}` });
  if (matches > maxContains) reject(evaluation, { keyword: 'maxContains', expected: `at most ${ofKind(maxContains)}` });
}

function judgeUnevaluated(evaluation: Evaluation, keyword: 'unevaluatedItems' | 'unevaluatedProperties'): void {
  const { at, applied, value } = evaluation;
  const schema: Schema | false | undefined = at.schema[keyword];
  if (schema === undefined) return;
  forEachMember(value, (member, key) => {
    const evaluates = (other: Located): boolean =>
      memberSchemas(other, key).length > 0 ||
      (other !== at && other.schema[keyword] !== undefined) ||
      (typeof key === 'number' && isContained(evaluation, other, member));
    if (!applied.some(evaluates)) judgeMember(evaluation, key, member, below(at, schema, keyword));
  });
}

/** Judges an object's fields or a list's items. Runs last: `unevaluated…` needs every applied schema. */
export function judgeMembers(evaluation: Evaluation): void {
  const { value, at } = evaluation;
  if (typeof value !== 'object' || value === null) return;
  const { properties, patternProperties, additionalProperties, prefixItems, items, contains } = at.schema;
  if ((properties ?? patternProperties ?? additionalProperties ?? prefixItems ?? items) !== undefined) {
    forEachMember(value, (member, key) => {
      for (const schema of memberSchemas(at, key)) judgeMember(evaluation, key, member, schema);
      if (evaluation.faults.length > MAX_FAULTS_HELD) evaluation.faults = distinct(evaluation.faults);
    });
  }
  if (isObject(value)) judgeNames(evaluation, value);
  else if (contains !== undefined) judgeContains(evaluation, value);
  judgeUnevaluated(evaluation, isObject(value) ? 'unevaluatedProperties' : 'unevaluatedItems');
}
