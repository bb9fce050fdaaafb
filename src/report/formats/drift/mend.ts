// Changes the schemas of a draft so that they lack nothing.
import { type JsonObject, isObject, stringifyJson, valueAt } from '../../../core/index.js';
import type { Api } from '../../../openapi/index.js';
import { type Schema, pointerOf, typeOf } from '../../../schema/index.js';
import type { Lack, Lacks } from './bodies.js';
import type { Dialect, Draft } from './draft.js';
import type { Exchange } from './exchange.js';
import { inferSchema } from './infer.js';
import { replacedBy, widenedBy, withNull } from './reshape.js';
import { homeOf, rootOf } from './sites.js';

export function mendSchemas(lacks: Lacks, stillUsed: Set<Lack>, draft: Draft, dialect: Dialect): void {
  for (const lack of lacks.all.values()) {
    const { at, written, seenIn, types, isNullable } = lack;
    mendMembers(lack, draft, dialect);
    const wasNullable = lacks.validator.validate(null, at.schema, 'reply').length === 0;
    if (types.length > 0) {
      const sent = inferSchema(types, dialect);
      const why = `${seenIn} sent ${[...new Set(types.map(({ type }) => type))].join(' and ')} here`;
      if (stillUsed.has(lack))
        draft.replace(written, widenedBy(written, sent, dialect), `${why}, and the declared type is in use too.`);
      else
        draft.replace(
          written,
          wasNullable ? withNull(replacedBy(written, sent), dialect) : replacedBy(written, sent),
          `${why}.`,
        );
    }
    if (isNullable) draft.replace(written, withNull(written, dialect), `${seenIn} sent null here.`);
  }
}

function mendMembers({ written, seenIn, fields, optional, choices }: Lack, draft: Draft, dialect: Dialect): void {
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
  if (choices.length > 0 && Array.isArray(written.enum)) {
    const why = `${seenIn} sent ${choices.map((choice) => stringifyJson(choice)).join(', ')}.`;
    draft.change(written, { enum: [...written.enum, ...choices] }, why);
  }
}

/** The wrong types that must not simply be replaced: a request has the declared one, or a reply did or may have. */
export function typesStillUsed(lacks: Lacks, api: Api, exchanges: Iterable<Exchange>): Set<Lack> {
  const mistyped = new Map(
    [...lacks.all.values()].filter(({ types }) => types.length > 0).map((lack) => [pointerOf(lack.at), lack]),
  );
  const used = new Set<Lack>();
  if (mistyped.size === 0) return used;

  const inputs = api.operations.flatMap(({ parameters, body }) => [...parameters, ...(body?.content ?? [])]);
  const requested = lacks.sites.reach(inputs.flatMap(({ schema }) => schema ?? []));
  const unseen = new Set<Schema>();
  for (const { media, body } of exchanges) {
    const root = media && rootOf(media, api.schemas);
    if (media?.schema && body === undefined) unseen.add(media.schema);
    for (const [pointer, value] of root && body !== undefined ? lacks.sites.values(body, [root]) : []) {
      const lack = mistyped.get(pointer);
      if (lack && value !== null && !lack.types.some(({ type }) => type === typeOf(value))) used.add(lack);
    }
  }
  const hidden = lacks.sites.reach([...unseen]);
  for (const lack of mistyped.values()) {
    const home = homeOf(lack.at) ?? '';
    if (hidden.has(home) || (requested.has(home) && !lack.at.schema.readOnly)) used.add(lack);
  }
  return used;
}
