// Whether one change of a schema refuses a value that fitted before. Other changes of that schema do not count.
import { type Json, allVariablesIn, isObject, stringifyJson, toText } from '../../core/index.js';
import {
  CHECKED_FORMATS,
  type Schema,
  type SchemaType,
  type Schemas,
  createValidator,
  fromText,
  isAmong,
  own,
  pointerOf,
  typeOf,
} from '../../schema/index.js';
import { mapSides } from '../difference.js';
import type { Sides, SpecChange } from '../types.js';
import type { Visit } from './places/index.js';
import { UNKNOWN } from './types.js';

export interface Setting {
  /** The value travels as text, so `5` and `"5"` are the same. */
  isText: boolean;
  schemas: Sides<Schemas>;
}

const LOWER = ['minimum', 'exclusiveMinimum'];
const UPPER = ['maximum', 'exclusiveMaximum'];
const CONTAINS = ['contains', 'minContains', 'maxContains'];

/** The keywords that make one rule together. */
const RULES_OF = [LOWER, UPPER, CONTAINS, ['if', 'then', 'else']];

/** These judge the values of members too. */
const DEEP_KEYWORDS = [...CONTAINS, 'if', 'not', 'oneOf', 'dependentSchemas', 'uniqueItems', 'enum'];

const CLOSING_KEYWORDS = ['additionalProperties', 'patternProperties', 'unevaluatedProperties'];

export function noLongerFits(visit: Visit, change: SpecChange, setting: Setting): boolean {
  const { value, isPassed, spot } = visit;
  const { rule, keyword, from, to } = change;
  if (value === undefined || (isPassed && keyword !== 'type')) return false;
  if (value === UNKNOWN) return true;
  if (value === null || rule === 'null-removed') return value === null && rule === 'null-removed';
  if (keyword === 'type') {
    if (setting.isText && holdsVariable(value)) return true;
    return hasType(value, from, setting) && !hasType(value, to, setting);
  }
  if (change.alternative !== undefined) return spot.pointers.before.has(change.alternative);
  if (isUndecided(visit, value, change)) return true;

  const isListed = (listed: Json[]): boolean =>
    setting.isText ? listed.map(toText).includes(toText(value)) : isAmong(value, listed);
  if (rule === 'values-removed') return isListed(from as Json[]);
  if (keyword === 'enum') return !isListed(to as Json[]);
  const refuses = mapSides({ before: change.old, after: change.new }, ({ pointer }, side) => {
    const holders = spot.parts[side].filter((part) => pointerOf(part) === pointer);
    return holders.some(({ schema }) => breaks(value, schema, change, setting.isText, setting.schemas[side]));
  });
  return refuses.after && !refuses.before;
}

const holdsVariable = (value: Json): boolean => allVariablesIn(stringifyJson(value)).length > 0;

function isUndecided({ varies }: Visit, value: Json, { keyword, to }: SpecChange): boolean {
  if (keyword === 'format' && !CHECKED_FORMATS.includes(String(to))) return true;
  if (varies && !isObject(value)) return true;
  const looksAtValues = typeof value === 'string' || keyword === undefined || DEEP_KEYWORDS.includes(keyword);
  return looksAtValues && holdsVariable(value);
}

function hasType(value: Json, names: Json | undefined, { isText }: Setting): boolean {
  const type = names as SchemaType[];
  const actual = typeOf(isText && typeof value !== 'object' ? fromText(toText(value), { type }, {}) : value);
  return type.includes(actual) || (actual === 'integer' && type.includes('number'));
}

function breaks(value: Json, schema: Schema, { rule, keyword }: SpecChange, isText: boolean, table: Schemas): boolean {
  const typed = isText && typeof value !== 'object' ? fromText(toText(value), schema, table) : value;
  const faultsBy = (rules: Schema) => createValidator(table).validate(typed, rules, 'request');
  if (keyword === undefined || rule === 'not-compared' || rule === 'alternatives-overlap') {
    return faultsBy(schema).length > 0;
  }
  if (CLOSING_KEYWORDS.includes(keyword)) {
    return faultsBy(schema).some((fault) => fault.keys.length === 1 && CLOSING_KEYWORDS.includes(fault.keyword));
  }
  const keywords = RULES_OF.find((some) => some.includes(keyword)) ?? [keyword];
  const written = keywords.map((name) => [name, own(schema as Record<string, unknown>, name)]);
  return faultsBy(Object.fromEntries(written.filter(([, rule]) => rule !== undefined))).length > 0;
}
