// The reads that the runtime sends by itself: to await a record, to fetch its version, or to find it by its name.
import {
  type Template,
  VARIABLE_PATTERN,
  escapeComponent,
  isVariable,
  mapLiteralText,
  segmentsOf,
  toText,
} from '../../core/index.js';
import type { PlannedParameter, PlannedRequest, RecordSearch } from '../../model/index.js';
import type { Operation } from '../../openapi/index.js';
import { type Escape, escapeSegments } from '../../runtime/index.js';
import { isInWholeQuery } from '../../schema/index.js';
import type { Call } from '../call.js';
import type { Calls } from '../calls.js';
import {
  type Binding,
  type Key,
  type Resource,
  isListed,
  normalName,
  replyEntities,
  sharedLength,
} from '../infer/index.js';
import { isAt, valueIn } from '../request/index.js';
import { markFieldsOf } from '../unique-fields.js';
import type { PlacedHttp } from './step-variables.js';

/** A variable, or a path parameter with its name. */
const PLACEHOLDER = new RegExp(String.raw`${VARIABLE_PATTERN}|\{([^{}]+)\}`, 'g');

/** The value of a record's key. Undefined if the step does not have that key. */
export type KeyValue = (binding: Binding) => Template | undefined;

/**
 * The URL of another call, for the record of a step and below that step's parents. Undefined if a value is lacking.
 */
export function urlFor(other: Call, from: PlacedHttp, keyValue: KeyValue, { inference }: Calls): string | undefined {
  const bindings = inference.parameterBindings(other.operation as Operation);
  const segments = segmentsOf((other.operation as Operation).path);
  const ownSegments = segmentsOf(from.call.operation?.path ?? '');

  function valueOf(parameter: PlannedParameter): Template | undefined {
    const index = parameter.in === 'path' ? segments.indexOf(`{${parameter.name}}`) : Infinity;
    const binding = bindings.find(({ field }) => isAt(parameter, field));
    const key = binding && keyValue(binding);
    // The path of `POST /pets/{id}/clone` has the key of the original, and not that of the new pet.
    const { creates } = from.call;
    if (key !== undefined && creates && creates !== binding?.resource) return key;
    if (index < sharedLength(segments, ownSegments)) return inPath(from.step.request, ownSegments[index]);
    if (key !== undefined) return key;
    const isUsable = parameter.overridden || (parameter.in === 'query' && !binding);
    return isUsable ? parameter.value : undefined;
  }

  const inUrl = other.request.parameters.filter((parameter) => parameter.in === 'path' || parameter.in === 'query');
  if (inUrl.some((one) => isInWholeQuery(other.operation as Operation, one))) return undefined;
  const values = new Map(inUrl.map((parameter) => [parameter, valueOf(parameter)]));
  if ([...values.values()].some((value) => value === undefined || typeof value === 'object')) return undefined;
  const escapeOf = ({ in: place, allowReserved }: PlannedParameter): Escape =>
    place === 'path' && allowReserved ? escapeSegments : escapeComponent;
  const textOf = (parameter?: PlannedParameter): string | undefined =>
    parameter && mapLiteralText(toText(values.get(parameter) ?? ''), escapeOf(parameter));
  const path = other.request.url.replace(
    PLACEHOLDER,
    (whole, name?: string) => textOf(inUrl.find((one) => one.in === 'path' && one.name === name)) ?? whole,
  );
  const query = inUrl.filter((one) => one.in === 'query').map((one) => `${escapeComponent(one.name)}=${textOf(one)}`);
  return query.length > 0 ? `${path}?${query.join('&')}` : path;
}

function inPath(request: PlannedRequest, segment = ''): Template | undefined {
  return valueIn(request, { in: 'path', keys: [segment.slice(1, -1)] });
}

/** The operations whose path ends in a key of the resource. Those on its own route come first. */
export function operationsAt(resource: Resource, { inference }: Calls): Operation[] {
  const endsInKey = (operation: Operation): boolean => {
    const last = segmentsOf(operation.path).at(-1);
    const binding = inference.parameterBindings(operation).find(({ field }) => `{${field.name}}` === last);
    return binding?.resource === resource && !binding.borrowed;
  };
  const shared = ({ path }: Operation): number => sharedLength(resource.segments, segmentsOf(path));
  return inference
    .addressersOf(resource)
    .filter(endsInKey)
    .sort((one, other) => shared(other) - shared(one) || segmentsOf(one.path).length - segmentsOf(other.path).length);
}

/** The URL that reads a record of the resource: at its own route, or beside the DELETE that removes it. */
export function readUrl(resource: Resource, from: PlacedHttp, keyValue: KeyValue, calls: Calls): string | undefined {
  const isAddress = ({ path }: Operation): boolean => {
    const segments = segmentsOf(path);
    const remover = calls.inference.routes.at('DELETE', segments);
    if (remover) return calls.inference.removedBy(remover) === resource;
    return sharedLength(resource.segments, segments) === resource.segments.length || !calls.removerOf(resource);
  };
  const readers = operationsAt(resource, calls).filter(isAddress).map(calls.of).filter(mayRead);
  return readers.map((reader) => urlFor(reader, from, keyValue, calls)).find((url) => url !== undefined);
}

/** The URL that shows what a write changes: a GET of the same path, or else of its record. */
export function changedUrl(placed: PlacedHttp, calls: Calls): string | undefined {
  const { operation, target } = placed.call;
  const { inference } = calls;
  const segments = segmentsOf((operation as Operation).path);
  const resource = target?.binding?.resource;
  const samePath = inference.routes.at('GET', segments);
  const showsOne = isVariable(segments.at(-1)) || !samePath || inference.resources.of(samePath) === undefined;
  if (samePath && showsOne && mayRead(calls.of(samePath))) {
    const url = urlFor(calls.of(samePath), placed, keyValue, calls);
    if (url !== undefined) return url;
  }
  return resource && readUrl(resource, placed, keyValue, calls);

  function keyValue(wanted: Binding): Template | undefined {
    const own = [...inference.parameterBindings(operation as Operation), target?.binding].find(
      (binding) => binding?.resource === wanted.resource && binding.key.name === wanted.key.name,
    );
    return own && [valueIn(placed.step.request, own.field)].flat()[0];
  }
}

/** `keys` are those of the record's identity, as this resource's list gives them. */
export function searchFor(
  resource: Resource,
  create: PlacedHttp,
  keys: Record<string, Key>,
  calls: Calls,
): RecordSearch | undefined {
  const { list } = resource;
  const url = list && mayRead(calls.of(list)) ? urlFor(calls.of(list), create, () => undefined, calls) : undefined;
  if (!list || url === undefined || Object.keys(keys).length === 0) return undefined;

  // A probe's call has no fields of its own.
  const marks = markFieldsOf(
    create.call.fields.length > 0 ? create.call : calls.of(create.call.operation as Operation),
    calls,
  );
  const markNamed = (name: string): Template | undefined => {
    const mark = marks.find((field) => normalName(field.name) === normalName(name));
    return mark && valueIn(create.step.request, mark);
  };
  const parameters = list.parameters.filter((parameter) => parameter.in === 'query');
  const pairs = parameters.filter((parameter) => !isInWholeQuery(list, parameter));
  const filter = pairs.find(({ name, required }) => !required && typeof markNamed(name) === 'string');
  const shown = replyEntities(list, resource.nouns, calls.sampler.schemas)
    .filter(isListed)
    .flatMap(({ shape }) => Object.keys(shape.properties ?? {}));
  const showsMark = shown.some((name) => markNamed(name) !== undefined);
  const filtered =
    filter && `${escapeComponent(filter.name)}=${mapLiteralText(String(markNamed(filter.name)), escapeComponent)}`;
  const pathsOf = ({ sources }: Key): string[] => sources.list.flatMap((one) => ('body' in one ? one.body : []));
  return {
    url: filtered ? `${url}${url.includes('?') ? '&' : '?'}${filtered}` : url,
    keys: Object.fromEntries(Object.entries(keys).map(([name, key]) => [name, pathsOf(key)])),
    isComplete: (showsMark && (parameters.length === 0 || filter !== undefined)) || undefined,
  };
}

/** The user's `skip` holds for these reads too. */
function mayRead({ operation, writes, settings }: Call): boolean {
  return operation?.method === 'GET' && !writes && !settings.skip;
}
