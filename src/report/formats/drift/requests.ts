// Makes a draft of a spec describe the requests that its server takes.
import {
  type Json,
  type JsonObject,
  type Keys,
  appendPointer,
  copyJson,
  isObject,
  toText,
} from '../../../core/index.js';
import type { RequestDrift } from '../../../model/index.js';
import type { LoadedSpec, Operation } from '../../../openapi/index.js';
import { pointerOf } from '../../../schema/index.js';
import { describeRequestDrift } from '../../analysis/index.js';
import { type SpecDraft, dialectOf } from './draft.js';
import { SchemaLocator, bodySchemaOf } from './locator.js';
import type { Unexpressed } from './propose.js';

const SHARED = 'other operations share the place in the spec';
const FOR_A_PERSON = 'one request does not tell the right rule';

interface Patching {
  drift: RequestDrift;
  operation: Operation;
  spec: LoadedSpec;
  draft: SpecDraft;
  why: string;
}

export function proposeForRequests(spec: LoadedSpec, all: RequestDrift[], draft: SpecDraft): Unexpressed[] {
  return all.flatMap((drift) => {
    const operation = spec.api.operations.find(({ key }) => key === drift.operation);
    const finding = describeRequestDrift(drift);
    const why = operation && patch({ drift, operation, spec, draft, why: `${drift.operation} ${finding}.` });
    return why ? { operation: drift.operation, finding, why } : [];
  });
}

/** If no change would express it, returns why. */
function patch(patching: Patching): string | undefined {
  const { kind, location } = patching.drift;
  if (kind === 'server-error') return 'the server has to be mended';
  if (kind === 'optional') return FOR_A_PERSON;
  if (kind === 'required') return location.in === 'body' ? requireField(patching) : requireParameter(patching);
  const isMediaType = location.in === 'header' && location.keys[0] === 'Content-Type';
  return isMediaType ? addMediaType(patching) : addEnumValue(patching);
}

function requireParameter({ drift: { location }, operation, spec, draft, why }: Patching): string | undefined {
  if (location.in === 'query' && operation.queryString) return FOR_A_PERSON;
  const name = String(location.keys[0]);
  const declared = operation.parameters.find((one) => one.in === location.in && one.name === name);
  const written = draft.at(spec, operation.pointer);
  const parameter = declared && draft.at(spec, declared.pointer);
  if (parameter && declared.pointer.startsWith(`${operation.pointer}/`))
    return void draft.change(parameter, { required: true }, why);
  if (!written || (declared && spec.sourceOf(declared.pointer) !== spec.sourceOf(operation.pointer))) return SHARED;

  // A parameter that others share stays as it is, and this operation gets one of its own.
  const type: JsonObject = dialectOf(spec) === '2.0' ? { type: 'string' } : { schema: { type: 'string' } };
  const own = {
    ...(((parameter && copyJson(parameter)) ?? { name, in: location.in, ...type }) as JsonObject),
    required: true,
  };
  const isShared = (one: Json): boolean =>
    isObject(one) && declared !== undefined && one.$ref === declared.pointer.replace(/^[^#]*/, '');
  const others = [written.parameters ?? []].flat().filter((one) => !isShared(one));
  return void draft.change(written, { parameters: [...others, own] }, why);
}

/** A schema that is referred to may serve replies and other requests too, so the demand is put beside the reference. */
function requireField({ drift: { location }, operation, spec, draft, why }: Patching): string | undefined {
  const pointers = new Set(operation.body?.content.map(({ pointer }) => appendPointer(pointer, 'schema')));
  const schemas = [...pointers].map((pointer) => draft.at(spec, pointer)).filter(isObject);
  if (schemas.length === 0) return 'the spec has no schema for this body';
  if (![...pointers].every((pointer) => pointer.startsWith(`${operation.pointer}/`))) return SHARED;
  for (const written of schemas) {
    const demand = requiring(location.keys);
    if (written.$ref !== undefined) draft.replace(written, { allOf: [{ ...written }, demand] }, why);
    else if (demand.required && !written.allOf)
      draft.change(written, { required: [written.required ?? [], demand.required].flat() }, why);
    else draft.change(written, { allOf: [...[written.allOf ?? []].flat(), demand] }, why);
  }
  return undefined;
}

function requiring([key = '', ...rest]: Keys): JsonObject {
  if (rest.length === 0) return { required: [key] };
  return typeof key === 'number' ? { items: requiring(rest) } : { properties: { [key]: requiring(rest) } };
}

function addMediaType({ drift: { value = '' }, operation, spec, draft, why }: Patching): string | undefined {
  const types = operation.body?.content.map(({ mediaType }) => mediaType) ?? [];
  const written = draft.at(spec, operation.pointer);
  if (written && dialectOf(spec) === '2.0') return void draft.change(written, { consumes: [...types, value] }, why);
  const content = draft.at(spec, appendPointer(operation.pointer, 'requestBody', 'content'));
  if (!content) return SHARED;
  const [usual = {}] = Object.values(content).filter(isObject);
  return void draft.change(content, { [toText(value)]: copyJson(usual) }, why);
}

function addEnumValue({ drift: { location, value }, operation, spec, draft, why }: Patching): string | undefined {
  const { schemas } = spec.api;
  const [media] = operation.body?.content ?? [];
  const root = location.in === 'body' && media ? bodySchemaOf(media, schemas) : undefined;
  const locator = new SchemaLocator(schemas);
  const matches = root ? locator.at(root, location.keys, undefined).flatMap((match) => locator.applied(match)) : [];
  const pointer = matches.filter(({ at }) => at.schema.enum).map(({ at }) => pointerOf(at))[0];
  const written = pointer === undefined ? undefined : draft.at(spec, pointer);
  if (value === undefined || !Array.isArray(written?.enum)) return FOR_A_PERSON;
  return void draft.change(written, { enum: [...written.enum, value] }, why);
}
