// Sums a body up as the fields that it has at each place.
import { type Json, type JsonObject, cached, isObject } from '../core/index.js';
import type { Outline, OutlineField } from '../model/index.js';
import {
  type Located,
  type Schemas,
  createAppliedFinder,
  createJudge,
  dependsOnValue,
  isOfOtherDirection,
  own,
  pointerOf,
  schemasOfMember,
} from '../schema/index.js';
import type { ReplyBody } from './body.js';
import type { KeySorter } from './keys.js';

const MAX_DEPTH = 16;
/** Objects with more undeclared keys than this are maps. */
const MAX_KEYS = 300;

/** A value, and the schemas that describe it. */
interface Sample<Value = Json> {
  value: Value;
  schemas: Located[];
}

/** The objects at one place. */
interface Objects {
  samples: Sample<JsonObject>[];
  /** The schema of each is one of several, by `oneOf` or the like. */
  haveVariants: boolean;
  /** Something else stood at that place too, and so lacked their fields. */
  areMixed: boolean;
  areItems: boolean;
  depth: number;
}

export class Outliner {
  readonly #schemas: Schemas;
  readonly #keys: KeySorter;
  readonly #body: ReplyBody;
  readonly #appliedTo: ReturnType<typeof createAppliedFinder>;

  constructor(schemas: Schemas, keys: KeySorter, body: ReplyBody) {
    this.#schemas = schemas;
    this.#keys = keys;
    this.#body = body;
    this.#appliedTo = createAppliedFinder(createJudge(schemas, 'reply'));
  }

  outline(): Outline {
    const { value, schema } = this.#body;
    if (value === undefined) return { hasScalar: true };
    return this.#place([{ value, schemas: schema ? [{ schema }] : [] }], 0);
  }

  #place(given: Sample[], depth: number, areItems = false): Outline {
    if (depth > MAX_DEPTH) return {};
    const samples = given.filter(({ value }) => !isBlank(value)).map((sample) => this.#withApplied(sample));
    const objects = samples.filter((sample): sample is Sample<JsonObject> => isObject(sample.value));
    const lists = samples.filter((sample): sample is Sample<Json[]> => Array.isArray(sample.value));
    const haveVariants = samples.some(({ schemas }) => schemas.some(dependsOnValue));
    const hasScalar = objects.length + lists.length < samples.length;
    const areMixed = !haveVariants && (hasScalar || lists.some(({ value }) => value.length > 0));
    const items = lists.flatMap((list) => list.value.map((_, index) => memberOf(list, index)));
    return {
      ...(objects.length > 0 && this.#members({ samples: objects, haveVariants, areMixed, areItems, depth })),
      ...(lists.length > 0 && { items: this.#place(items, depth + 1, true) }),
      ...(hasScalar && { hasScalar }),
      ...(haveVariants && { isOpen: true }),
    };
  }

  #withApplied({ value, schemas }: Sample): Sample {
    const applied = this.#appliedTo(value, schemas);
    return { value, schemas: isObject(value) && fitsSeveral(applied) ? shownBy(value, applied) : applied };
  }

  #members(objects: Objects): Outline {
    const { samples, depth } = objects;
    const declared = this.#declaredIn(samples);
    const undeclared = new Map<string, Json[]>();
    for (const { value } of samples) {
      for (const key in value) if (!declared.has(key)) cached(undeclared, key, () => []).push(value[key] as Json);
    }
    const keys = [...undeclared.keys()];
    const areData = keys.length > 0 && this.#areData(undeclared, objects, declared.size > 0);
    const names = areData ? [] : this.#keys.fieldsAmong(undeclared);
    const fields = [...declared.keys(), ...names].map((name) => this.#field(name, objects, declared.get(name)));
    if (names.length === keys.length) return { fields };

    const isMap = areData && declared.size === 0;
    const values = isMap ? samples.flatMap((map) => Object.keys(map.value).map((key) => memberOf(map, key))) : [];
    return {
      fields,
      ...(keys.length > MAX_KEYS ? { isOpen: true } : { otherKeys: keys.filter((key) => !names.includes(key)) }),
      ...(isMap && { values: this.#place(values, depth + 1) }),
    };
  }

  /** The fields that the objects' schemas let a reply have, each with the schema that declares it. */
  #declaredIn(samples: Sample<JsonObject>[]): Map<string, Located> {
    const declared = new Map<string, Located>();
    const distinct = new Map(samples.flatMap(({ schemas }) => schemas).map((at) => [at.schema, at]));
    for (const at of distinct.values()) {
      for (const [name, field] of Object.entries(at.schema.properties ?? {})) {
        if (!isOfOtherDirection(field, this.#schemas, 'reply')) declared.set(name, at);
      }
    }
    return declared;
  }

  #areData(undeclared: Map<string, Json[]>, { samples, areItems }: Objects, hasDeclared: boolean): boolean {
    if (undeclared.size > MAX_KEYS || samples.some(({ schemas }) => schemas.some(describesMap))) return true;
    if (hasDeclared) return false;
    // A list holds records far more often than maps.
    if (areItems && [...undeclared.keys()].every((key) => this.#keys.isFieldName(key))) return false;
    return this.#keys.isMap(undeclared);
  }

  #field(name: string, { samples, haveVariants, areMixed, depth }: Objects, declaredBy?: Located): OutlineField {
    const holders = samples.filter(({ value }) => Object.hasOwn(value, name));
    if (holders.length === 0) return { name, came: 'never', pointer: declaredBy && pointerOf(declaredBy) };

    const declares = ({ schemas }: Sample): boolean => schemas.some(({ schema }) => own(schema.properties, name));
    const expected = haveVariants ? samples.filter(declares) : samples;
    const isInAll = expected.length > 0 && expected.every(({ value }) => Object.hasOwn(value, name));
    let members = holders.map((holder) => memberOf(holder, name));
    const isXmlList = this.#body.isXml === true && members.some(({ value }) => mayBeXmlList(value, declaredBy));
    if (isXmlList && !declaredBy) members = members.flatMap(asItems);
    const came = isInAll && !areMixed && !isXmlList ? 'always' : 'sometimes';
    return { name, came, ...this.#place(members, depth + 1, isXmlList) };
  }
}

/** Servers write these for "none", whatever the type of the field. */
function isBlank(value: Json): boolean {
  return value === null || value === '' || value === false;
}

function memberOf({ value, schemas }: Sample<JsonObject | Json[]>, key: string | number): Sample {
  const member = (value as Record<string | number, Json>)[key] as Json;
  return { value: member, schemas: schemasOfMember(schemas, key) };
}

function describesMap({ schema: { additionalProperties, patternProperties } }: Located): boolean {
  return patternProperties !== undefined || Object.keys(additionalProperties || {}).length > 0;
}

/** Loose variants, such as those without a required field, fit the objects of one another. */
function fitsSeveral(applied: Located[]): boolean {
  return applied.some(({ schema: { oneOf = [], anyOf = [] } }) => {
    const branches = [...oneOf, ...anyOf];
    return branches.length > 1 && applied.filter(({ schema }) => branches.includes(schema)).length > 1;
  });
}

/** Without the schemas that nothing in the object points to: it has no field that they alone declare. */
function shownBy(object: JsonObject, applied: Located[]): Located[] {
  const declarersOf = (name: string): Located[] => applied.filter(({ schema }) => own(schema.properties, name));
  const declarers = Object.keys(object).map(declarersOf);
  const shown = declarers.filter(({ length }) => length === 1).flat();
  return applied.filter((at) => !at.schema.properties || shown.includes(at));
}

/** XML writes an empty list as no element at all. Without a schema, a list of one looks like a single element. */
function mayBeXmlList(value: Json, declaredBy: Located | undefined): boolean {
  return Array.isArray(value) || (!declaredBy && isObject(value));
}

function asItems({ value }: Sample): Sample[] {
  return [value].flat().map((item) => ({ value: item, schemas: [] }));
}
