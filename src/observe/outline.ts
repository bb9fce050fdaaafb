// Sums a body up as the fields that it has at each place.
import { type Json, type JsonObject, cached, isObject } from '../core/index.js';
import type { Outline, OutlineField } from '../model/index.js';
import {
  type Located,
  type Schemas,
  createAppliedFinder,
  createJudge,
  isOfOtherDirection,
  own,
  pointerOf,
  schemasOfMember,
} from '../schema/index.js';
import type { ReplyBody } from './body.js';
import type { KeySorter, Members } from './keys.js';
import { hasVariants, withoutOtherVariants } from './variants.js';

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

/** A `map` may be empty, as a list may. A `filled-map` may not: it is the whole body, or may as well be a record. */
type Kind = 'record' | 'map' | 'filled-map';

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
    if (value === null) return { isNothing: true };
    if (value === undefined || isBlank(value)) return { hasScalar: true };
    return this.#place([{ value, schemas: schema ? [{ schema }] : [] }], 0);
  }

  #place(given: Sample[], depth: number, areItems = false): Outline {
    if (depth > MAX_DEPTH) return {};
    const samples = given.filter(({ value }) => !isBlank(value)).map((sample) => this.#withApplied(sample));
    const objects = samples.filter((sample): sample is Sample<JsonObject> => isObject(sample.value));
    const lists = samples.filter((sample): sample is Sample<Json[]> => Array.isArray(sample.value));
    const haveVariants = samples.some(({ value, schemas }) => hasVariants(value, schemas, this.#schemas));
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
    return { value, schemas: isObject(value) ? withoutOtherVariants(value, applied, this.#schemas) : applied };
  }

  #members(objects: Objects): Outline {
    const { samples } = objects;
    const declared = this.#declaredIn(samples);
    const undeclared: Members = new Map();
    for (const { value } of samples) {
      for (const key in value) if (!declared.has(key)) cached(undeclared, key, () => []).push(value[key] as Json);
    }
    const keys = [...undeclared.keys()];
    if (keys.length + declared.size === 0) return { fields: [], values: { came: 'never' } };

    const kind = keys.length === 0 ? 'record' : this.#kindOf(undeclared, objects, declared.size > 0);
    const names = kind === 'record' ? keys.filter((key) => this.#keys.isFieldName(key)) : [];
    const fields = [...declared.keys(), ...names].map((name) => this.#field(name, objects, declared.get(name)));
    if (names.length === keys.length) return { fields };

    const isMap = kind !== 'record' && declared.size === 0;
    return {
      fields,
      ...(keys.length > MAX_KEYS ? { isOpen: true } : { otherKeys: keys.filter((key) => !names.includes(key)) }),
      ...(isMap && { values: this.#values(objects, kind) }),
    };
  }

  #values({ samples, haveVariants, areMixed, depth }: Objects, kind: Kind): Outline['values'] {
    const entries = samples.map((map) => Object.keys(map.value).map((key) => memberOf(map, key)));
    const isFilled = kind === 'filled-map' && !haveVariants && !areMixed && entries.every(({ length }) => length > 0);
    return { came: isFilled ? 'always' : 'sometimes', ...this.#place(entries.flat(), depth + 1) };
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

  #kindOf(undeclared: Members, { samples, areItems, depth }: Objects, hasDeclared: boolean): Kind {
    const says = (test: (at: Located) => boolean): boolean => samples.some(({ schemas }) => schemas.some(test));
    if (says(describesMap)) return 'map';
    const isWholeBody = depth === 0;
    const shownMap = isWholeBody ? 'filled-map' : 'map';
    if (undeclared.size > MAX_KEYS) return shownMap;
    if (hasDeclared) return 'record';

    const keys = [...undeclared.keys()];
    if (!isWholeBody && says(allowsAnyKey) && this.#keys.familiarShareOf(keys) <= 0.5) return 'map';
    // A list holds records far more often than maps, and so does a whole body.
    if (areItems && keys.every((key) => this.#keys.isFieldName(key))) return 'record';
    if (this.#keys.showsMap(undeclared)) return shownMap;
    return !isWholeBody && this.#keys.mayBeMap(undeclared) ? 'filled-map' : 'record';
  }

  #field(name: string, { samples, haveVariants, areMixed, depth }: Objects, declaredBy?: Located): OutlineField {
    const holders = samples.filter(({ value }) => Object.hasOwn(value, name));
    const isDeclared = declaredBy && true;
    if (holders.length === 0) return { name, isDeclared, came: 'never', pointer: declaredBy && pointerOf(declaredBy) };

    const declares = ({ schemas }: Sample): boolean => schemas.some(({ schema }) => own(schema.properties, name));
    const expected = haveVariants ? samples.filter(declares) : samples;
    const isInAll = expected.length > 0 && expected.every(({ value }) => Object.hasOwn(value, name));
    let members = holders.map((holder) => memberOf(holder, name));
    const isXmlList = this.#body.isXml === true && members.some(({ value }) => mayBeXmlList(value, declaredBy));
    if (isXmlList && !declaredBy) members = members.flatMap(asItems);
    const came = isInAll && !areMixed && !isXmlList ? 'always' : 'sometimes';
    return { name, isDeclared, came, ...this.#place(members, depth + 1, isXmlList) };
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

function describesMap({ schema: { additionalProperties, patternProperties, propertyNames } }: Located): boolean {
  return (patternProperties ?? propertyNames) !== undefined || Object.keys(additionalProperties || {}).length > 0;
}

/** Generators write this for a map of anything, but also for a record that they know nothing of. */
function allowsAnyKey({ schema }: Located): boolean {
  return Boolean(schema.additionalProperties);
}

/** XML writes an empty list as no element at all. Without a schema, a list of one looks like a single element. */
function mayBeXmlList(value: Json, declaredBy: Located | undefined): boolean {
  return Array.isArray(value) || (!declaredBy && isObject(value));
}

function asItems({ value }: Sample): Sample[] {
  return [value].flat().map((item) => ({ value: item, schemas: [] }));
}
