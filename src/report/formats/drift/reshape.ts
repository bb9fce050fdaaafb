// Schemas as a spec writes them, made to admit more. Each function gives the schema's new content.
import { type JsonObject, isObject } from '../../../core/index.js';
import type { Dialect } from './draft.js';
import { nullableKey } from './infer.js';

/** Keywords about the field and not its value. They stay at the top when the schema is wrapped or replaced. */
const OF_THE_FIELD =
  /^(title|description|readOnly|writeOnly|deprecated|externalDocs|nullable|x-.*|\$(id|anchor|defs)|definitions)$/;
const COMPOSED = ['$ref', 'allOf', 'anyOf', 'oneOf', 'not', 'if', 'const'];

function split(schema: JsonObject): [field: JsonObject, value: JsonObject] {
  const part = (wanted: boolean): JsonObject =>
    Object.fromEntries(Object.entries(schema).filter(([keyword]) => OF_THE_FIELD.test(keyword) === wanted));
  return [part(true), part(false)];
}

const isComposed = (schema: JsonObject): boolean => COMPOSED.some((keyword) => keyword in schema);

export function withNull(schema: JsonObject, dialect: Dialect): JsonObject {
  const [field, value] = split(schema);
  const listed = Array.isArray(schema.enum) && !schema.enum.includes(null) && { enum: [...schema.enum, null] };
  if (dialect === '3.1') {
    if (isComposed(schema)) return either(field, value, { type: 'null' });
    return { ...schema, ...(schema.type && { type: [...new Set([schema.type, 'null'].flat())] }), ...listed };
  }
  // Before 3.1 the siblings of a `$ref` are ignored, so it is wrapped. Its target may be shared and must not change.
  const inner = '$ref' in schema ? { ...field, allOf: [value] } : { ...schema, ...listed };
  return { ...inner, [nullableKey(dialect)]: true };
}

export function replacedBy(schema: JsonObject, sent: JsonObject): JsonObject {
  return { ...sent, ...split(schema)[0] };
}

/** Admits what was sent as well as what it admitted. Swagger 2.0 has no `anyOf`, so there the type is dropped. */
export function widenedBy(schema: JsonObject, sent: JsonObject, dialect: Dialect): JsonObject {
  const [field, value] = split(schema);
  const isPlain = !isComposed(schema) && !('enum' in schema);
  const { type, format: _, ...untyped } = schema;
  if (isPlain && type === 'integer' && sent.type === 'number') return { type: 'number', ...untyped };
  if (dialect === '2.0') return isPlain ? untyped : field;
  const isScalar = Object.keys(sent).join() === 'type';
  if (dialect === '3.1' && isPlain && isScalar && type)
    return { ...schema, type: [...new Set([type, sent.type ?? []].flat())] };
  return either(field, value, sent);
}

function either(field: JsonObject, value: JsonObject, other: JsonObject): JsonObject {
  const { anyOf, ...rest } = value;
  const isChoice = Array.isArray(anyOf) && anyOf.every(isObject) && Object.keys(rest).length === 0;
  return { ...field, anyOf: [...(isChoice ? anyOf : [value]), other] };
}
