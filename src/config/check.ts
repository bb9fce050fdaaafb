import type { ErrorObject, ValidateFunction } from 'ajv';
import {
  type Diagnostic,
  type Json,
  type Keys,
  cached,
  didYouMean,
  isObject,
  pointerKeys,
  stringifyJson,
  toJsonPath,
  valueAt,
} from '../core/index.js';
import type { Source } from './source/index.js';

const TYPE_NAMES: Record<string, string> = {
  object: 'a map',
  array: 'a list',
  string: 'text',
  number: 'a number',
  integer: 'a whole number',
  boolean: 'true or false',
  null: 'empty',
};

const compiled = new WeakMap<object, ValidateFunction>();

/**
 * Every place where a user's file departs from its JSON Schema (draft-07), in the order of the file.
 * A schema's `patternErrorMessage` is the message for a failed `pattern`, as in editors, and also for a failed `anyOf`.
 */
export async function checkSource(source: Source, schema: object): Promise<Diagnostic[]> {
  const { Ajv } = await import('ajv');
  const options = { allErrors: true, verbose: true, strict: false, meta: false, validateSchema: false };
  // A validator runs once or twice, so tidying its code costs more than it saves.
  const validate = cached(compiled, schema, () => new Ajv({ ...options, code: { optimize: false } }).compile(schema));
  validate(withoutBigInts(source.value));

  const errors = validate.errors ?? [];
  const reported = errors.filter(
    (error) => !['if', 'propertyNames'].includes(error.keyword) && !isInsideChoice(error, errors) && !isMisspelt(error),
  );
  return inFileOrder(reported.map((error) => describe(error, source)));
}

export function inFileOrder(diagnostics: Diagnostic[]): Diagnostic[] {
  const distinct = new Map(diagnostics.map((fault) => [`${fault.place?.line} ${fault.message}`, fault]));
  return [...distinct.values()].sort((a, b) => (a.place?.line ?? 0) - (b.place?.line ?? 0));
}

/**
 * The value at `keys`, for a place that is sent as text. A scalar that would print otherwise than it was typed
 * (`01234`, `1.10`) becomes that text, unless `isText` says no.
 */
export function asTyped(source: Source, keys: Keys, isText: (typed: string) => boolean = () => true): Json {
  const value = valueAt(source.value, keys) ?? null;
  const child = (key: string | number): Json => asTyped(source, [...keys, key], isText);
  if (Array.isArray(value)) return value.map((_, index) => child(index));
  if (isObject(value)) return Object.fromEntries(Object.keys(value).map((key) => [key, child(key)]));
  if (value === null || typeof value === 'string') return value;
  const typed = source.writtenAt(keys);
  return typed !== undefined && typed !== String(value) && isText(typed) ? typed : value;
}

/** Ajv knows no `bigint`. */
export function withoutBigInts(value: Json): Json {
  if (Array.isArray(value)) return value.map(withoutBigInts);
  if (!isObject(value)) return typeof value === 'bigint' ? Number(value) : value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, withoutBigInts(item)]));
}

/** A failed `anyOf` is reported once. The errors of its alternatives are left out. */
function isInsideChoice(error: ErrorObject, errors: ErrorObject[]): boolean {
  return errors.some(
    ({ keyword, schemaPath }) => /^(any|one)Of$/.test(keyword) && error.schemaPath.startsWith(`${schemaPath}/`),
  );
}

/** A key that is missing only because it is misspelt is reported once, as an unknown key. */
function isMisspelt({ keyword, params, data, parentSchema }: ErrorObject): boolean {
  if (keyword !== 'required' || parentSchema?.additionalProperties !== false) return false;
  const unknown = Object.keys(data as object).filter((key) => !Object.hasOwn(parentSchema.properties ?? {}, key));
  return unknown.some((key) => didYouMean(key, [params.missingProperty]));
}

function keysOf({ instancePath }: ErrorObject, source: Source): Keys {
  const keys: (string | number)[] = [];
  for (const key of pointerKeys(instancePath)) {
    keys.push(Array.isArray(valueAt(source.value, keys)) ? Number(key) : key);
  }
  return keys;
}

function nameOf(keys: Keys): string {
  return keys.length === 0 ? 'the file' : toJsonPath(keys).replace(/^\$\.?/, '');
}

function describe(error: ErrorObject, source: Source): Diagnostic {
  const keys = keysOf(error, source);
  const { params, parentSchema = {}, propertyName } = error;
  if (error.keyword === 'additionalProperties') {
    const key = String(params.additionalProperty);
    const known = Object.keys(parentSchema.properties ?? {});
    return {
      code: 'unknown-key',
      message: `Unknown key "${key}" in ${nameOf(keys)}.`,
      place: source.placeOf([...keys, key]),
      hint: didYouMean(key, known) ?? `The keys here are: ${known.join(', ')}.`,
    };
  }
  if (error.keyword === 'required') {
    const message = `The key "${params.missingProperty}" is missing from ${nameOf(keys)}.`;
    return { code: 'missing-key', message, place: source.placeOf(keys) };
  }
  const subject = propertyName === undefined ? 'The value of' : `The name "${propertyName}" in`;
  return {
    code: 'invalid-value',
    message: `${keys.length === 0 ? 'The file' : `${subject} ${nameOf(keys)}`} ${requirementOf(error)}.`,
    place: source.placeOf(propertyName === undefined ? keys : [...keys, propertyName]),
    hint: error.keyword === 'enum' ? didYouMean(String(error.data), params.allowedValues.map(String)) : undefined,
  };
}

function requirementOf(error: ErrorObject): string {
  const { keyword, params, parentSchema, data, message = 'is not valid', propertyName } = error;
  const found = propertyName === undefined ? `, not ${shown(data as Json)}` : '';
  if (keyword === 'type') {
    const types = [params.type as string | string[]]
      .flat()
      .filter((type, _, all) => type !== 'null' || all.length === 1);
    if (data === null && types.length > 2) return 'must not be empty';
    return `must be ${types.map((type) => TYPE_NAMES[type]).join(' or ')}${found}`;
  }
  if (keyword === 'enum') return `must be one of ${params.allowedValues.join(', ')}${found}`;
  if (/^min(Items|Length|Properties)$/.test(keyword) && params.limit === 1) return 'must not be empty';
  const worded = /^(pattern|anyOf|oneOf)$/.test(keyword) ? parentSchema?.patternErrorMessage : undefined;
  return `${worded ?? message}${isObject(data) ? '' : found}`;
}

function shown(value: Json): string {
  if (value === null) return 'empty';
  if (typeof value === 'object') return Array.isArray(value) ? 'a list' : 'a map';
  return stringifyJson(value).replace(/(?<=^.{60}).+/s, '…');
}
