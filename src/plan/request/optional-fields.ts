// Which optional fields a request holds. Real servers refuse made-up values in most of them.
import { type Json, isVariable, segmentsOf } from '../../core/index.js';
import type { Operation, Sampler } from '../../openapi/index.js';
import type { FlatSchema, Schema } from '../../schema/index.js';
import { type Inference, isIdName, mergedShape, wordsOf } from '../infer/index.js';

type WantsOptional = NonNullable<Parameters<Sampler['sample']>[1]['wantsOptional']>;

/** `create` makes a record. `write` is a POST at a record's name. `update` changes a record, or something of it. */
export type Purpose = 'create' | 'write' | 'update' | 'other';

const FREE_TEXT =
  /^(name|title|description|label|summary|notes?|memo|comment|message|text|body|content|email|username)$/;

export function isFreeText(name: string): boolean {
  return FREE_TEXT.test(name.toLowerCase().replace(/^(first|last|full|display)[_-]?/, ''));
}

/** It takes the name of a field, in a syntax that the schema does not tell. */
export function isSorting(name: string): boolean {
  const words = wordsOf(name).join(' ');
  return /^(sort(s|ing| by| on| fields?| keys?| columns?| order| dir| direction)?|order ?by|sortby|ordering)$/.test(
    words,
  );
}

function sampleOf(name: string, schema: Schema, sampler: Sampler): Json {
  return sampler.sample(schema, { direction: 'request', name });
}

export function purposeOf(operation: Operation, { resources }: Inference): Purpose {
  const { method, path } = operation;
  const resource = resources.of(operation);
  if (resource?.create === operation && !resource.chosenKey) return 'create';
  if (method === 'QUERY') return 'other';
  if (method === 'POST') return isVariable(segmentsOf(path).at(-1)) ? 'write' : 'other';
  return 'update';
}

/**
 * Only those that cannot be wrong: fields with an example, free text, and the enums of a schema that lists nothing as
 * required. A record that exists gets no made-up `false`, which could switch off what later steps need.
 */
export function wantedIn(purpose: Purpose, sampler: Sampler): WantsOptional {
  return ({ name, schema: declared, parent, depth }) => {
    const schema = mergedShape(declared, sampler.schemas);
    if (schema.deprecated) return false;
    if (schema.examples?.length) return true;
    if (depth > 1 || (isSorting(name) && !schema.enum)) return false;

    const isEnvelope = depth === 0 && Object.keys(parent.properties ?? {}).length === 1;
    const maySwitchOff =
      ['update', 'write'].includes(purpose) && schema.type === 'boolean' && !sampleOf(name, schema, sampler);
    const isFlag = schema.type === 'boolean' && !maySwitchOff;
    const isOpenChoice =
      (isFlag || schema.enum !== undefined) && !parent.required?.length && schema.default === undefined;
    return isEnvelope || isOpenChoice || schema.format === 'binary' || (isFreeText(name) && schema.type === 'string');
  };
}

/** A parameter that is an object would be nothing without its fields. */
export function wantedInParameter(sampler: Sampler): WantsOptional {
  const isSafe = wantedIn('other', sampler);
  const onlyServerKnows = (name: string): boolean => isSorting(name) || name === 'order' || isIdName(name);
  return (field) => isSafe(field) || (!field.parent.required?.length && !onlyServerKnows(field.name));
}

/** Servers refuse an empty body, so one field is sent even if none is required. */
export function fillerField(body: Schema, purpose: Purpose, sampler: Sampler): string | undefined {
  const { schemas } = sampler;
  const contradictsItself = (name: string, field: FlatSchema): boolean =>
    (field.default ?? null) !== null && sampleOf(name, field, sampler) !== field.default;
  const isPlain = (name: string, field: FlatSchema): boolean => {
    if (field.readOnly || field.type === 'object' || field.type === 'array' || isSorting(name)) return false;
    // Its path names the record, so it needs no text that is a mere guess.
    if (purpose === 'write' && field.type === 'string' && field.default === undefined) return false;
    return !/^ids?$/.test(wordsOf(name).at(-1) ?? '') && !contradictsItself(name, field);
  };
  const plain = Object.entries(mergedShape(body, schemas).properties ?? {})
    .map(([name, field]) => ({ name, field: mergedShape(field, schemas) }))
    .filter(({ name, field }) => isPlain(name, field));
  const isHarmless = ({ field }: { field: FlatSchema }): boolean => field.type !== 'boolean';
  return (plain.find(isHarmless) ?? plain[0])?.name;
}
