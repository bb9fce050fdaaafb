// Gathers what the bodies of a run showed about each schema, and then changes each schema once.
import {
  type Json,
  type JsonObject,
  type Keys,
  cached,
  isObject,
  toText,
  tryParseJson,
  valueAt,
} from '../../../core/index.js';
import type { LocatedFinding } from '../../../model/index.js';
import type { LoadedSpec } from '../../../openapi/index.js';
import { type Located, type Validator, createValidator, isAmong, pointerOf, typesOf } from '../../../schema/index.js';
import { MASK } from '../../../secrets/index.js';
import { isLikeAnId } from '../../analysis/index.js';
import type { Draft } from './draft.js';
import type { Exchange } from './exchange.js';
import { type Sample, sampleOf } from './infer.js';
import { type Site, Sites, homeOf, rootOf, valuesLike } from './sites.js';

const EXTRA_FIELD = ['undeclared', 'additionalProperties', 'unevaluatedProperties'];
const STAND_INS: Record<string, Json> = {
  null: null,
  boolean: true,
  integer: 1,
  number: 1.5,
  string: '',
  array: [],
  object: {},
};

/** What one schema of the spec lacks. */
export interface Lack {
  at: Located;
  written: JsonObject;
  /** The first operation that showed it. */
  seenIn: string;
  fields: Map<string, Sample[]>;
  optional: Set<string>;
  choices: Json[];
  types: Sample[];
  isNullable?: boolean;
}

export class Lacks {
  readonly all = new Map<JsonObject, Lack>();
  readonly sites: Sites;
  readonly validator: Validator;

  constructor(
    private readonly spec: LoadedSpec,
    private readonly draft: Draft,
  ) {
    this.sites = new Sites(spec.api.schemas);
    this.validator = createValidator(spec.api.schemas);
  }

  /** Takes note of a finding about a body. Gives the reason, if no change would clear it. */
  note(exchange: Exchange, finding: LocatedFinding): string | undefined {
    const { keyword = '', keys = [], actualType } = finding;
    const root = exchange.media && rootOf(exchange.media, this.spec.api.schemas);
    if (keyword === 'json') return 'the body is not JSON, although its media type says so';
    if (!root) return 'the spec has no schema for this reply';
    const isField = typeof keys.at(-1) === 'string';
    const lacksOf = (sites: Site[]): Lack[] => sites.flatMap(({ at }) => this.#lackOf(at, exchange) ?? []);
    const each = (sites: Site[], change: (lack: Lack) => unknown): string | undefined => {
      const lacks = lacksOf(sites);
      lacks.forEach(change);
      return lacks.length > 0 && lacks.length === sites.length
        ? undefined
        : 'the schema is not written out at this place';
    };

    if (isField && (EXTRA_FIELD.includes(keyword) || keyword === 'required')) {
      const name = String(keys.at(-1));
      const around = this.#applied(root, keys.slice(0, -1), exchange, finding);
      if (keyword === 'required') {
        return each(
          around.filter(({ at }) => at.schema.required?.includes(name)),
          ({ optional }) => optional.add(name),
        );
      }
      if (isLikeAnId(name) && /^[^a-z]|\*{3}/i.test(name))
        return 'its name looks like data: declare the object as a map';
      if (name === '__proto__') return 'tools cannot merge a field of this name';
      const samples = samplesOf(exchange, finding);
      return each(ownersAmong(around, finding), ({ fields }) => cached(fields, name, () => []).push(...samples));
    }

    const sites = this.sites.at(root, keys, exchange.body).filter((site) => this.#isBlamed(site, finding));
    const mistyped = sites.filter((site) => this.#refusesType(site, actualType));
    if (actualType === 'null') {
      const refusing = sites.filter(({ at }) => this.validator.validate(null, at.schema, 'reply').length > 0);
      return each(refusing, (lack) => (lack.isNullable = true));
    }
    if (mistyped.length > 0) return each(mistyped, ({ types }) => types.push(sampleAt(exchange, finding)));
    const { value } = sampleAt(exchange, finding);
    if (keyword !== 'enum') return `whether "${keyword}" is wrong, and what should stand there, is for a person to say`;
    if (value === undefined || toText(value).includes(MASK)) return 'the journal does not hold the value';
    const listing = this.#applied(root, keys, exchange, finding).filter(
      ({ at }) => !isAmong(value, at.schema.enum ?? [value]),
    );
    return each(listing, ({ choices }) => isAmong(value, choices) || choices.push(value));
  }

  /** The schemas that describe the value at `keys`, as far as that is known. */
  #applied(root: Located, keys: Keys, { body }: Exchange, { pointer }: LocatedFinding): Site[] {
    const all = this.sites.at(root, keys, body).flatMap((site) => this.sites.applied(site, valueAt(body, keys)));
    return all.filter(({ at, isSure }) => isSure || pointerOf(at) === pointer);
  }

  #isBlamed(site: Site, { pointer }: LocatedFinding): boolean {
    return site.isSure || this.sites.applied(site).some(({ at }) => pointerOf(at) === pointer);
  }

  #refusesType({ at }: Site, type = ''): boolean {
    const admits = (one: Site): boolean =>
      typesOf(one.at.schema).some((it) => it === type || (it === 'number' && type === 'integer'));
    const faults = this.validator.validate(STAND_INS[type] ?? null, at.schema, 'reply');
    if (faults.some(({ keys, keyword }) => keys.length === 0 && keyword === 'type')) return true;
    const typed = this.sites.applied({ at, isSure: true }).filter((one) => one.at.schema.type);
    return faults.length > 0 && typed.length > 0 && !typed.some(admits);
  }

  #lackOf(at: Located, { operation }: Exchange): Lack | undefined {
    // A map of properties that is itself a `$ref` is read as a `$ref` for each of them.
    const written =
      this.draft.at(this.spec, pointerOf(at) ?? '') ??
      (at.schema.$ref ? this.draft.at(this.spec, at.schema.$ref) : undefined);
    const fresh = { at, seenIn: operation.key, fields: new Map(), optional: new Set<string>(), choices: [], types: [] };
    return written && cached(this.all, written, (): Lack => ({ ...fresh, written }));
  }
}

/** Each schema that forbids other fields needs the new one. Else it goes to the nearest, not to a base that others share. */
function ownersAmong(around: Site[], { keyword, pointer }: LocatedFinding): Site[] {
  const closed = around.filter(({ at }) => at.schema.additionalProperties === false);
  if (keyword !== 'undeclared')
    return closed.length > 0 ? closed : around.filter(({ at }) => pointerOf(at) === pointer);
  const homes = around.map(({ at }) => homeOf(at));
  const isBase = (home: string | undefined): boolean =>
    around.some(({ at }) => homeOf(at) === home && at.schema.discriminator);
  const rank = ({ at }: Site): number => homes.indexOf(homeOf(at)) + (isBase(homeOf(at)) ? homes.length : 0);
  const declaring = around.filter(({ at }) => isObject(at.schema.properties));
  return declaring.toSorted((a, b) => rank(a) - rank(b)).slice(0, 1);
}

function sampleAt({ body }: Exchange, { keys = [], actual, actualType }: LocatedFinding): Sample {
  const value = valueAt(body, keys) ?? tryParseJson(actual);
  // The type stands even if the value is masked or cut.
  return { type: actualType, value: value === undefined ? undefined : sampleOf(value).value };
}

/** A new field is found in the first item that has it, and may be null in the next. */
function samplesOf(exchange: Exchange, finding: LocatedFinding): Sample[] {
  const { body } = exchange;
  const isInList = finding.keys?.some((key) => typeof key === 'number');
  if (body === undefined) return [isInList ? { type: finding.actualType } : sampleAt(exchange, finding)];
  const others = valuesLike(body, finding.keys ?? []).filter((value) => value !== MASK);
  return [sampleAt(exchange, finding), ...(isInList ? others.map(sampleOf) : [])];
}
