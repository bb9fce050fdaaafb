import { type Json, type JsonObject, count, isObject } from '../core/index.js';
import { typeWords } from './assertions.js';
import { flatten, isWithheld, lineageOf } from './flatten.js';
import { type Judgement, type Located, NOTHING, adopt, below, mismatch, reject } from './judgement.js';
import { matchesPattern } from './matcher.js';
import type { Schema } from './types.js';
import { own } from './values.js';

type Key = string | number;

export function membersOf(value: Json): [Key, Json][] {
  if (Array.isArray(value)) return [...value.entries()];
  return isObject(value) ? Object.entries(value) : [];
}

/** The schemas that `at` itself gives one field or item. */
export function memberSchemas(at: Located, key: Key): Located[] {
  const { properties, patternProperties, additionalProperties, prefixItems, items } = at.schema;
  if (typeof key === 'number') {
    if (prefixItems?.[key] !== undefined) return [below(at, prefixItems[key], 'prefixItems', key)];
    return items === undefined ? [] : [below(at, items, 'items')];
  }
  const declared = own(properties, key);
  const found = declared === undefined ? [] : [below(at, declared, 'properties', key)];
  for (const [pattern, schema] of patternProperties ? Object.entries(patternProperties) : []) {
    const matches = matchesPattern(pattern, key);
    // A pattern that cannot be read may match any name, so it excuses the field and asks nothing of it.
    if (matches ?? true) found.push(below(at, matches ? schema : {}, 'patternProperties', pattern));
  }
  if (found.length > 0 || additionalProperties === undefined) return found;
  return [below(at, additionalProperties, 'additionalProperties')];
}

/** Whether a member has its schema by being there, not by its name. */
export function isMapValue({ keys }: Located, key: Key): boolean {
  return typeof key === 'string' && keys?.[0] !== 'properties';
}

function judgeMember(judgement: Judgement, key: Key, member: Json, at: Located): void {
  if (at.schema === NOTHING) {
    const expected = typeof key === 'number' ? 'no such item' : 'no such field';
    judgement.faults.push(mismatch(judgement.at, { keyword: String(at.keys?.[0]), expected }, [key], member));
    return;
  }
  for (const fault of judgement.descend(member, at).faults) {
    const inMap = isMapValue(at, key) && { mapKeys: [...(fault.mapKeys ?? []), fault.keys.length] };
    judgement.faults.push({ ...fault, keys: [key, ...fault.keys], ...inMap });
  }
}

function demand(judgement: Judgement, value: JsonObject, keyword: string, names: string[]): void {
  const { at, enclosing, schemas, direction } = judgement;
  for (const name of names) {
    if (Object.hasOwn(value, name)) continue;
    // Under `not` and `if`, `required` asks whether a field is there, and no direction changes the answer.
    const isQuestion = enclosing.some(({ keys }) => keys?.[0] === 'not' || keys?.[0] === 'if');
    // One part of an `allOf` may require what another declares.
    const declarations = enclosing
      .flatMap(({ schema }) => lineageOf(schema, schemas).parts)
      .flatMap(({ properties }) => own(properties, name) ?? []);
    if (!isQuestion && declarations.some((field) => isWithheld(field, schemas, direction))) continue;
    const typed = declarations.map((field) => flatten(field, schemas)).find(({ type }) => type);
    judgement.faults.push(mismatch(at, { keyword, expected: typed ? typeWords(typed) : 'a value' }, [name]));
  }
}

function judgeNames(judgement: Judgement, value: JsonObject): void {
  const { at } = judgement;
  const { required, dependentRequired, dependentSchemas, propertyNames } = at.schema;
  if (required) demand(judgement, value, 'required', required);
  if (!dependentRequired && !dependentSchemas && propertyNames === undefined) return;
  for (const name of Object.keys(value)) {
    demand(judgement, value, 'dependentRequired', own(dependentRequired, name) ?? []);
    const dependent = own(dependentSchemas, name);
    if (dependent !== undefined) adopt(judgement, judgement.attempt(below(at, dependent, 'dependentSchemas', name)));
    const [fault] = judgement.descend(name, below(at, propertyNames ?? {}, 'propertyNames')).faults;
    if (!fault) continue;
    const broken = { keyword: 'propertyNames', expected: `as its name ${fault.expected}` };
    judgement.faults.push(mismatch(at, broken, [name], name));
  }
}

function isContained(judgement: Judgement, at: Located, item: Json): boolean {
  const { contains } = at.schema;
  return contains !== undefined && judgement.descend(item, below(at, contains, 'contains')).faults.length === 0;
}

function judgeContains(judgement: Judgement, items: Json[]): void {
  const { minContains = 1, maxContains = Infinity } = judgement.at.schema;
  const matches = items.filter((item) => isContained(judgement, judgement.at, item)).length;
  const kind = 'of the kind that it must contain';
  if (matches < minContains) reject(judgement, 'contains', `at least ${count(minContains, 'item')} ${kind}`);
  if (matches > maxContains) reject(judgement, 'maxContains', `at most ${count(maxContains, 'item')} ${kind}`);
}

function judgeUnevaluated(judgement: Judgement, keyword: 'unevaluatedItems' | 'unevaluatedProperties'): void {
  const { at, applied, value } = judgement;
  const schema: Schema | false | undefined = at.schema[keyword];
  if (schema === undefined) return;
  for (const [key, member] of membersOf(value)) {
    const evaluates = (other: Located): boolean =>
      memberSchemas(other, key).length > 0 ||
      (other !== at && other.schema[keyword] !== undefined) ||
      (typeof key === 'number' && isContained(judgement, other, member));
    if (!applied.some(evaluates)) judgeMember(judgement, key, member, below(at, schema, keyword));
  }
}

/** The keywords about the fields of an object and the items of a list. Runs last: it needs all that was applied. */
export function judgeMembers(judgement: Judgement): void {
  const { value, at } = judgement;
  if (typeof value !== 'object' || value === null) return;
  const { properties, patternProperties, additionalProperties, prefixItems, items, contains } = at.schema;
  if ((properties ?? patternProperties ?? additionalProperties ?? prefixItems ?? items) !== undefined) {
    for (const [key, member] of membersOf(value)) {
      for (const schema of memberSchemas(at, key)) judgeMember(judgement, key, member, schema);
    }
  }
  if (isObject(value)) judgeNames(judgement, value);
  else if (contains !== undefined) judgeContains(judgement, value);
  judgeUnevaluated(judgement, isObject(value) ? 'unevaluatedProperties' : 'unevaluatedItems');
}
