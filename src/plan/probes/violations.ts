// Values that break one constraint of a schema, as narrowly as they can.
import type { Json } from '../../core/index.js';
import type { Schema } from '../../schema/index.js';
import { declaredType } from '../infer/index.js';

export interface Violation {
  /** In a probe's name, after the field: `below its minimum`. */
  how: string;
  /** The first that breaks just this constraint is sent. */
  values: Json[];
  isWrongType?: boolean;
}

/** Beyond these a server may refuse for the size alone, and the collection would grow too large. */
const LONGEST_TEXT = 2000;
const LONGEST_LIST = 100;

function numberViolations(schema: Schema): Violation[] {
  const { minimum, maximum, exclusiveMinimum, exclusiveMaximum, multipleOf } = schema;
  const step = multipleOf ?? (declaredType(schema) === 'integer' ? 1 : 0.001);
  const beyond = (bound: Schema['minimum'], sign: number): number[] =>
    typeof bound !== 'number' || Math.abs(bound) > 1e12 ? [] : [Number((bound + sign * step).toPrecision(15))];
  return [
    { how: 'below its minimum', values: exclusiveMinimum === undefined ? beyond(minimum, -1) : [exclusiveMinimum] },
    { how: 'above its maximum', values: exclusiveMaximum === undefined ? beyond(maximum, 1) : [exclusiveMaximum] },
  ];
}

function textViolations(
  { minLength = 0, maxLength, pattern, format }: Schema,
  valid: string,
  isText: boolean,
): Violation[] {
  if (minLength > LONGEST_TEXT) return [];
  const ofLength = (length: number): string[] => [valid.padEnd(length, valid.at(-1) ?? 'a').slice(0, length)];
  const fitted = (text: string): string => text.padEnd(minLength, text.at(-1)).slice(0, maxLength);
  return [
    // In a URL or a form, an empty value counts as none.
    { how: 'too short', values: minLength > (isText ? 1 : 0) ? ofLength(minLength - 1) : [] },
    { how: 'too long', values: maxLength !== undefined && maxLength < LONGEST_TEXT ? ofLength(maxLength + 1) : [] },
    {
      how: 'against its pattern',
      values: pattern ? [`!${valid.slice(1)}`, `${valid.slice(0, -1)}!`, '!!!', 'a!b', '000'].map(fitted) : [],
    },
    { how: 'in a wrong format', values: format ? [fitted('not valid!')] : [] },
  ];
}

function listViolations({ minItems = 0, maxItems, uniqueItems }: Schema, valid: Json[]): Violation[] {
  const [item] = valid;
  const copies = (length: number): Json[][] => (item === undefined ? [] : [Array.from({ length }, () => item)]);
  return [
    { how: 'with too few items', values: minItems > 0 ? [valid.slice(0, minItems - 1)] : [] },
    {
      how: 'with too many items',
      values: maxItems !== undefined && maxItems < LONGEST_LIST ? copies(maxItems + 1) : [],
    },
    { how: 'with an item twice', values: uniqueItems ? copies(Math.max(2, minItems)) : [] },
  ];
}

/** Many servers take `5` for `"5"` and `[x]` for `x`, so the wrong type is one that nobody converts. */
export function typeViolation(schema: Schema, isText: boolean): Violation {
  return { how: 'of a wrong type', isWrongType: true, values: wrongTypeValues(declaredType(schema), isText) };
}

function wrongTypeValues(type: string | undefined, isText: boolean): Json[] {
  if (type === 'integer' || type === 'number') return ['not-a-number'];
  if (type === 'boolean') return ['not-a-boolean'];
  if (isText) return [];
  return type === 'object' ? ['not-an-object'] : [{ wrong: 'type' }];
}

export function violationsOf(schema: Schema, valid: Json, isText: boolean): Violation[] {
  const numbers = schema.enum?.filter((choice) => typeof choice === 'number') ?? [];
  const other = numbers.length > 0 ? Math.max(...numbers) + 1 : 'none-of-these';
  if (schema.enum) return [{ how: 'outside its enum', values: [other] }, typeViolation(schema, isText)];
  return [
    ...(typeof valid === 'number' ? numberViolations(schema) : []),
    ...(typeof valid === 'string' ? textViolations(schema, valid, isText) : []),
    ...(Array.isArray(valid) && !isText ? listViolations(schema, valid) : []),
    typeViolation(schema, isText),
  ];
}
