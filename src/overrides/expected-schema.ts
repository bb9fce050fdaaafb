import type { Ajv2020 } from 'ajv/dist/2020.js';
import { withoutBigInts } from '../config/index.js';
import { type Json, type JsonObject, didYouMean, isObject, soleVariable } from '../core/index.js';
import { CHECKED_FORMATS } from '../schema/index.js';
import type { ValueFault } from './types.js';

/** Formats that check nothing. They are allowed, since a schema that is copied from a spec often has them. */
const OPENAPI_FORMATS = ['float', 'double', 'password', 'binary'];

const ANNOTATIONS = ['title', 'description', 'default', 'example', 'examples', 'deprecated', 'readOnly', 'writeOnly'];

let compiler: Ajv2020 | undefined;

/** `{ title: Emma }` looks like a value to expect, and is a schema that everything passes. */
export function annotationsOnlyFault(schema: unknown): ValueFault {
  const keys = isObject(schema) ? Object.keys(schema) : [];
  if (keys.length === 0 || !keys.every((key) => ANNOTATIONS.includes(key))) return undefined;
  const message = `An expected map is a JSON Schema, and with only ${keys.join(' and ')} it checks nothing.`;
  return { code: 'invalid-expected-schema', message, hint: 'To expect an equal map, write { const: { … } }.' };
}

/**
 * Why a map under `expect.body` is no JSON Schema. An unknown keyword or format counts: `{ name: Rex }`, meant as a
 * value, would be a schema that everything passes.
 */
export async function schemaFault(schema: JsonObject): Promise<ValueFault> {
  const { Ajv2020 } = await import('ajv/dist/2020.js');
  compiler ??= new Ajv2020({
    strictTypes: false,
    strictTuples: false,
    allowMatchingProperties: true,
    formats: Object.fromEntries([...CHECKED_FORMATS, ...OPENAPI_FORMATS].map((name) => [name, true])),
    unicodeRegExp: false,
    addUsedSchema: false,
  });
  try {
    compiler.compile(withoutVariables(withoutBigInts(schema)) as JsonObject);
    return annotationsOnlyFault(schema);
  } catch (error) {
    const cause = (error as Error).message.replace(
      /^(strict mode|schema is invalid): |, data\b.*| ignored in schema .*/g,
      '',
    );
    const keyword = /^unknown keyword: "(.*)"/.exec(cause)?.[1];
    const format = /^unknown format "(.*)"/.exec(cause)?.[1];
    const nearest = keyword
      ? didYouMean(keyword, Object.keys(compiler.RULES.all))
      : format && didYouMean(format, CHECKED_FORMATS);
    return {
      code: 'invalid-expected-schema',
      message: `An expected map is a JSON Schema, and this one is not valid: ${cause.replace(/^data\//, '')}.`,
      hint: `${nearest ? `${nearest} ` : ''}To expect an equal map, write { const: { … } }.`,
    };
  }
}

/** A keyword whose value is a variable can be judged only at run time, so it gets a value that most keywords take. */
function withoutVariables(value: Json): Json {
  if (Array.isArray(value)) return value.map(withoutVariables);
  if (!isObject(value)) return value;
  const standIn = (key: string, item: Json): Json => {
    if (!soleVariable(item)) return withoutVariables(item);
    if (/^(enum|required)$/.test(key)) return [item];
    return /^(min|max|exclusive|multipleOf)/.test(key) ? 1 : item;
  };
  // Ajv wants a `type` beside `nullable`, which waybill's validator does not.
  const judged = Object.entries(value).filter(([key, item]) => key !== 'nullable' || typeof item !== 'boolean');
  return Object.fromEntries(judged.map(([key, item]) => [key, standIn(key, item)]));
}
