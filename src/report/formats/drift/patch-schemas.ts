// Changes the schemas of a draft so that they admit what the server sent.
import { type JsonObject, isObject, stringifyJson, valueAt } from '../../../core/index.js';
import type { Api } from '../../../openapi/index.js';
import { type Schema, pointerOf, typeOf } from '../../../schema/index.js';
import type { BodyDrift, SchemaDrift } from './bodies.js';
import type { Dialect, SpecDraft } from './draft.js';
import { inferSchema } from './infer.js';
import { bodySchemaOf, tableKeyOf } from './locator.js';
import type { ObservedReply } from './observed.js';
import { replacedBy, widenedBy, withNull } from './reshape.js';

export function patchSchemas(bodies: BodyDrift, stillUsed: Set<SchemaDrift>, draft: SpecDraft, dialect: Dialect): void {
  for (const drift of bodies.all.values()) {
    const { at, written, seenIn, types, isNullable } = drift;
    patchMembers(drift, draft, dialect);
    const wasNullable = bodies.validator.validate(null, at.schema, 'reply').length === 0;
    if (types.length > 0) {
      const sent = inferSchema(types, dialect);
      const why = `${seenIn} sent ${[...new Set(types.map(({ type }) => type))].join(' and ')} here`;
      if (stillUsed.has(drift)) {
        draft.replace(written, widenedBy(written, sent, dialect), `${why}, and the declared type is in use too.`);
      } else {
        const replaced = replacedBy(written, sent);
        draft.replace(written, wasNullable ? withNull(replaced, dialect) : replaced, `${why}.`);
      }
    }
    if (isNullable) draft.replace(written, withNull(written, dialect), `${seenIn} sent null here.`);
  }
}

function patchMembers(
  { written, seenIn, fields, optional, enumValues }: SchemaDrift,
  draft: SpecDraft,
  dialect: Dialect,
): void {
  for (const [name, samples] of fields) {
    const why = `${seenIn} sent "${name}", which is not declared.`;
    const field: JsonObject = { [name]: inferSchema(samples, dialect) };
    const { properties, allOf } = written;
    if (!isObject(properties)) draft.change(written, { properties: field }, why);
    else if (typeof properties.$ref !== 'string') draft.change(properties, field, why);
    else draft.change(written, { allOf: [...(Array.isArray(allOf) ? allOf : []), { properties: field }] }, why);
  }
  for (const name of optional) {
    const why = `${seenIn} left out "${name}".`;
    const rest = [written.required ?? []].flat().filter((other) => other !== name);
    if (typeof written.required !== 'boolean')
      draft.change(written, { required: rest.length > 0 ? rest : undefined }, why);
    const field = valueAt(written, ['properties', name]);
    if (isObject(field) && field.required === true) draft.change(field, { required: undefined }, why);
  }
  if (enumValues.length > 0 && Array.isArray(written.enum)) {
    const why = `${seenIn} sent ${enumValues.map((choice) => stringifyJson(choice)).join(', ')}.`;
    draft.change(written, { enum: [...written.enum, ...enumValues] }, why);
  }
}

/**
 * The mistyped schemas whose declared type must stay allowed: a request uses it, a reply had it, or a cut reply
 * may.
 */
export function typesStillUsed(bodies: BodyDrift, api: Api, observations: Iterable<ObservedReply>): Set<SchemaDrift> {
  const mistyped = new Map(
    [...bodies.all.values()].filter(({ types }) => types.length > 0).map((drift) => [pointerOf(drift.at), drift]),
  );
  const used = new Set<SchemaDrift>();
  if (mistyped.size === 0) return used;

  const inputs = api.operations.flatMap(({ parameters, body }) => [...parameters, ...(body?.content ?? [])]);
  const requested = bodies.locator.reachableFrom(inputs.flatMap(({ schema }) => schema ?? []));
  const unseen = new Set<Schema>();
  for (const { media, body } of observations) {
    const root = media && bodySchemaOf(media, api.schemas);
    if (media?.schema && body === undefined) unseen.add(media.schema);
    if (media?.itemSchema) unseen.add(media.itemSchema);
    for (const [pointer, value] of root && body !== undefined ? bodies.locator.values(body, [root]) : []) {
      const drift = mistyped.get(pointer);
      if (drift && value !== null && !drift.types.some(({ type }) => type === typeOf(value))) used.add(drift);
    }
  }
  const hidden = bodies.locator.reachableFrom([...unseen]);
  for (const drift of mistyped.values()) {
    const home = tableKeyOf(drift.at) ?? '';
    if (hidden.has(home) || (requested.has(home) && !drift.at.schema.readOnly)) used.add(drift);
  }
  return used;
}
