// Collects how the bodies of a run differ from each schema, so that each schema can be changed once.
import {
  type Json,
  type JsonObject,
  type Keys,
  cached,
  isObject,
  isXml,
  streamKind,
  toText,
  tryParseJson,
  valueAt,
} from '../../../core/index.js';
import type { LocatedFinding } from '../../../model/index.js';
import type { LoadedSpec } from '../../../openapi/index.js';
import { type Located, type Validator, createValidator, isAmong, pointerOf, typesOf } from '../../../schema/index.js';
import { MASK } from '../../../secrets/index.js';
import { isLikeAnId } from '../../analysis/index.js';
import type { SpecDraft } from './draft.js';
import { type ObservedValue, sampleOf } from './infer.js';
import { SchemaLocator, type SchemaMatch, bodySchemaOf, tableKeyOf, valuesLike } from './locator.js';
import type { ObservedReply } from './observed.js';

const EXTRA_FIELD = ['undeclared', 'additionalProperties', 'unevaluatedProperties'];
const EXAMPLE_OF_TYPE: Record<string, Json> = {
  null: null,
  boolean: true,
  integer: 1,
  number: 1.5,
  string: '',
  array: [],
  object: {},
};

/** How the replies differed from one schema of the spec. */
export interface SchemaDrift {
  at: Located;
  /** The schema in the draft, which is changed in place. */
  written: JsonObject;
  /** The first operation that showed it. */
  seenIn: string;
  /** Undeclared fields, with their values. */
  fields: Map<string, ObservedValue[]>;
  /** Required fields that were left out. */
  optional: Set<string>;
  enumValues: Json[];
  /** Values of another type than the declared one. */
  types: ObservedValue[];
  isNullable?: boolean;
}

export class BodyDrift {
  readonly all = new Map<JsonObject, SchemaDrift>();
  readonly locator: SchemaLocator;
  readonly validator: Validator;

  constructor(
    private readonly spec: LoadedSpec,
    private readonly draft: SpecDraft,
  ) {
    this.locator = new SchemaLocator(spec.api.schemas);
    this.validator = createValidator(spec.api.schemas);
  }

  /** Records a finding about a body. If no change to the spec would clear it, returns why. */
  record(observed: ObservedReply, finding: LocatedFinding): string | undefined {
    const { keyword = '', keys = [], actualType } = finding;
    const root = observed.media && bodySchemaOf(observed.media, this.spec.api.schemas);
    const { mediaType = '' } = observed;
    if (isXml(mediaType) || streamKind(mediaType)) return 'no change is proposed for XML or a stream';
    if (keyword === 'json') return 'the body is not JSON, although its media type says so';
    if (!root) return 'the spec has no schema for this reply';
    const isField = typeof keys.at(-1) === 'string';
    const each = (matches: SchemaMatch[], change: (drift: SchemaDrift) => void): string | undefined => {
      const drifts = matches.flatMap(({ at }) => this.#driftOf(at, observed) ?? []);
      drifts.forEach(change);
      const isComplete = drifts.length > 0 && drifts.length === matches.length;
      return isComplete ? undefined : 'the schema is not written out at this place';
    };

    if (isField && (EXTRA_FIELD.includes(keyword) || keyword === 'required')) {
      const name = String(keys.at(-1));
      const around = this.#applied(root, keys.slice(0, -1), observed, finding);
      if (keyword === 'required') {
        return each(
          around.filter(({ at }) => at.schema.required?.includes(name)),
          ({ optional }) => optional.add(name),
        );
      }
      if (isLikeAnId(name) && /^[^a-z]|\*{3}/i.test(name))
        return 'its name looks like data: declare the object as a map';
      if (name === '__proto__') return 'tools cannot merge a field of this name';
      const samples = samplesOf(observed, finding);
      return each(ownersAmong(around, finding), ({ fields }) => cached(fields, name, () => []).push(...samples));
    }

    const matches = this.locator.at(root, keys, observed.body).filter((match) => this.#isBlamed(match, finding));
    const mistyped = matches.filter((match) => this.#refusesType(match, actualType));
    if (actualType === 'null') {
      const refusing = matches.filter(({ at }) => this.validator.validate(null, at.schema, 'reply').length > 0);
      return each(refusing, (drift) => {
        drift.isNullable = true;
      });
    }
    if (mistyped.length > 0) return each(mistyped, ({ types }) => types.push(sampleAt(observed, finding)));
    const { value } = sampleAt(observed, finding);
    if (keyword !== 'enum') return `whether "${keyword}" is wrong, and what should stand there, is for a person to say`;
    if (value === undefined || toText(value).includes(MASK)) return 'the journal does not hold the value';
    const listing = this.#applied(root, keys, observed, finding).filter(
      ({ at }) => !isAmong(value, at.schema.enum ?? [value]),
    );
    return each(listing, ({ enumValues }) => {
      if (!isAmong(value, enumValues)) enumValues.push(value);
    });
  }

  /** The schemas that describe the value at `keys`, as far as that is known. */
  #applied(root: Located, keys: Keys, { body }: ObservedReply, { pointer }: LocatedFinding): SchemaMatch[] {
    const all = this.locator.at(root, keys, body).flatMap((match) => this.locator.applied(match, valueAt(body, keys)));
    return all.filter(({ at, isCertain }) => isCertain || pointerOf(at) === pointer);
  }

  #isBlamed(match: SchemaMatch, { pointer }: LocatedFinding): boolean {
    return match.isCertain || this.locator.applied(match).some(({ at }) => pointerOf(at) === pointer);
  }

  #refusesType({ at }: SchemaMatch, type = ''): boolean {
    const admits = (one: SchemaMatch): boolean =>
      typesOf(one.at.schema).some((it) => it === type || (it === 'number' && type === 'integer'));
    const faults = this.validator.validate(EXAMPLE_OF_TYPE[type] ?? null, at.schema, 'reply');
    if (faults.some(({ keys, keyword }) => keys.length === 0 && keyword === 'type')) return true;
    const typed = this.locator.applied({ at, isCertain: true }).filter((one) => one.at.schema.type);
    return faults.length > 0 && typed.length > 0 && !typed.some(admits);
  }

  #driftOf(at: Located, { operation }: ObservedReply): SchemaDrift | undefined {
    // A map of properties that is itself a `$ref` is read as a `$ref` for each of them.
    const written =
      this.draft.at(this.spec, pointerOf(at) ?? '') ??
      (at.schema.$ref ? this.draft.at(this.spec, at.schema.$ref) : undefined);
    const fresh = {
      at,
      seenIn: operation.key,
      fields: new Map(),
      optional: new Set<string>(),
      enumValues: [],
      types: [],
    };
    return written && cached(this.all, written, (): SchemaDrift => ({ ...fresh, written }));
  }
}

/**
 * The schemas that get a new field: each that forbids other fields, or else the nearest one with properties.
 * A base with a discriminator comes last, because other schemas share it.
 */
function ownersAmong(around: SchemaMatch[], { keyword, pointer }: LocatedFinding): SchemaMatch[] {
  const closed = around.filter(({ at }) => at.schema.additionalProperties === false);
  if (keyword !== 'undeclared')
    return closed.length > 0 ? closed : around.filter(({ at }) => pointerOf(at) === pointer);
  const tableKeys = around.map(({ at }) => tableKeyOf(at));
  const isBase = (home: string | undefined): boolean =>
    around.some(({ at }) => tableKeyOf(at) === home && at.schema.discriminator);
  const rank = ({ at }: SchemaMatch): number =>
    tableKeys.indexOf(tableKeyOf(at)) + (isBase(tableKeyOf(at)) ? tableKeys.length : 0);
  const declaring = around.filter(({ at }) => isObject(at.schema.properties));
  return declaring.toSorted((a, b) => rank(a) - rank(b)).slice(0, 1);
}

function sampleAt({ body }: ObservedReply, { keys = [], actual, actualType }: LocatedFinding): ObservedValue {
  const value = valueAt(body, keys) ?? tryParseJson(actual);
  // The type is known even if the value is masked or cut.
  return { type: actualType, value: value === undefined ? undefined : sampleOf(value).value };
}

/** The values of a new field in all items of a list. The finding names only the first, and the next may be null. */
function samplesOf(observed: ObservedReply, finding: LocatedFinding): ObservedValue[] {
  const { body } = observed;
  const isInList = finding.keys?.some((key) => typeof key === 'number');
  if (body === undefined) return [isInList ? { type: finding.actualType } : sampleAt(observed, finding)];
  const others = valuesLike(body, finding.keys ?? []).filter((value) => value !== MASK);
  return [sampleAt(observed, finding), ...(isInList ? others.map(sampleOf) : [])];
}
