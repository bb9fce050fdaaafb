import type { Json, Keys } from '../core/index.js';

/**
 * JSON Schema 2020-12, plus OpenAPI's `nullable` and `discriminator`. It keeps the structure that the spec gave it,
 * so that a place in a schema is a place in the spec.
 */
export interface Schema {
  /** A key of the `Schemas` table. Its siblings apply too. */
  $ref?: string;
  type?: SchemaType | SchemaType[];
  /** Admits null, whatever the other keywords say. */
  nullable?: boolean;
  /**
   * `mapping` is complete, implicit names included, and its values are keys of the `Schemas` table. A value with no tag
   * or an unknown one counts as having `defaultTag`.
   */
  discriminator?: { propertyName: string; mapping: Record<string, string>; defaultTag?: string };
  enum?: Json[];
  const?: Json;
  format?: string;
  pattern?: string;
  minLength?: number;
  maxLength?: number;
  minimum?: number | bigint;
  maximum?: number | bigint;
  exclusiveMinimum?: number | bigint;
  exclusiveMaximum?: number | bigint;
  multipleOf?: number;
  items?: Schema;
  prefixItems?: Schema[];
  contains?: Schema;
  minContains?: number;
  maxContains?: number;
  unevaluatedItems?: Schema | false;
  minItems?: number;
  maxItems?: number;
  uniqueItems?: boolean;
  properties?: Record<string, Schema>;
  patternProperties?: Record<string, Schema>;
  additionalProperties?: Schema | false;
  unevaluatedProperties?: Schema | false;
  propertyNames?: Schema;
  required?: string[];
  dependentRequired?: Record<string, string[]>;
  dependentSchemas?: Record<string, Schema>;
  minProperties?: number;
  maxProperties?: number;
  allOf?: Schema[];
  anyOf?: Schema[];
  oneOf?: Schema[];
  not?: Schema;
  if?: Schema;
  then?: Schema;
  else?: Schema;
  readOnly?: boolean;
  writeOnly?: boolean;
  deprecated?: boolean;
  title?: string;
  description?: string;
  default?: Json;
  /** How the value is written in an XML body. */
  xml?: XmlHints;
  /** Kept only if it is a type of JSON. Both are judged only in the data of a server-sent event. */
  contentMediaType?: string;
  contentSchema?: Schema;
  /** `example` and `examples`, in one list. */
  examples?: Json[];
}

/** The `nodeType` of OpenAPI 3.2 is one of the flags: `element` is `wrapped`, `cdata` is `text`, and `none` is `bare`. */
export type XmlHints = Partial<
  Record<'name' | 'prefix' | 'namespace', string> & Record<'attribute' | 'wrapped' | 'text' | 'bare', boolean>
>;

export type SchemaType = 'null' | 'boolean' | 'integer' | 'number' | 'string' | 'array' | 'object';

/**
 * Schemas by where they stand in the spec: `#/components/schemas/Pet`, or `pets/Pet.yaml#` in another file. The further
 * readings of a generic schema have a `copyKey`.
 */
export type Schemas = Record<string, Schema>;

/** A request need not hold `readOnly` fields, nor a reply `writeOnly` ones. */
export type Direction = 'request' | 'reply';

/** One wrong place in a value. */
export interface Mismatch {
  keys: Keys;
  /** Which of `keys`, counted from the last, are the keys of a map and not the names of fields. */
  mapKeys?: number[];
  /** The keyword that was broken, `undeclared` for a field that the schema does not know, or `slowPattern`. */
  keyword: string;
  /** In words: `an integer`, `at most 10 characters`. */
  expected: string;
  /** The value fits several alternatives of a `oneOf`: this one, or one in a branch that `expected` names. */
  fitsSeveral?: boolean;
  /** Absent when the place is missing. */
  actual?: Json;
  /** Where in the spec the (sub)schema that holds the keyword stands, when it was reached through a `$ref`. */
  pointer?: string;
}

/** A recipe for a value that differs in every run and always obeys its schema. */
export type FreshValue =
  /** Within one request, parts of the same `name` get the same letters. */
  | { kind: 'text'; parts: (string | { alphabet: string; length: number; name?: string })[] }
  | { kind: 'integer'; min: number; max: number }
  | { kind: 'uuid' };
