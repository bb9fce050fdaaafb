import { cached, isVariable, segmentsOf } from '../../core/index.js';
import type { Api, Operation } from '../../openapi/index.js';
import { flatten } from '../../schema/index.js';
import { replyEntities } from './entities.js';
import { type RequestField, chooseMedia, formatLocation, parameterFields } from './fields.js';
import { type FindKey, createKeyFinder } from './keys.js';
import { type IncomingLink, indexLinks } from './links.js';
import { type Resource, type Resources, findResources } from './resources.js';
import { isRead, routePattern, saysCopy, saysDelete, sharedLength } from './routes.js';
import type { Binding, InferenceRule, RuleInput } from './rule.js';
import {
  actionPath,
  compositeKey,
  description,
  fieldName,
  link,
  naturalKey,
  nestedId,
  nesting,
  ownKey,
  sameParameter,
  sameRecord,
  schemaName,
  segmentName,
} from './rules/index.js';
import { ID_WORDS, normalise } from './words.js';

/** The first rule that answers wins. `segmentName` gives no answer where `nesting` would find a create. */
const RULES: InferenceRule[] = [
  link,
  segmentName,
  nesting,
  compositeKey,
  sameRecord,
  ownKey,
  fieldName,
  nestedId,
  schemaName,
  sameParameter,
  naturalKey,
  actionPath,
  description,
];

/** A parameter of such a name tells nothing about its resource. */
const COMMON_KEYS = [...ID_WORDS, 'name', 'key'];

/** What the spec alone says about which operation makes which value. */
export interface Inference {
  resources: Resources;
  bind(operation: Operation, field: RequestField): Binding | undefined;
  /** The bindings of an operation's parameters; those of the path come last, in path order. */
  parameterBindings(operation: Operation): Binding[];
  /** The resource of which the operation deletes one record. */
  removedBy(operation: Operation): Resource | undefined;
  removersOf(resource: Resource): Operation[];
  /** Another resource with the same kind of record, whose delete works for this one's records too. */
  equivalentOf(resource: Resource): Resource | undefined;
  findKey: FindKey;
  /** The required parameters, of any operation, that take one of its records. */
  keysOf(resource: Resource): Binding[];
}

function append<K, V>(map: Map<K, V[]>, key: K, value: V): void {
  const values = cached(map, key, () => []);
  if (!values.includes(value)) values.push(value);
}

/** A field with a fixed set of values names no record. */
export function hasFixedValues({ schema }: RequestField): boolean {
  return schema.enum !== undefined || schema.const !== undefined;
}

export function infer(api: Api): Inference {
  const resources = findResources(api);
  const findKey = createKeyFinder(api.schemas);
  const links = indexLinks(api);
  const bindings = new Map<Operation, Binding[]>();
  const addressed = new Map<string, Resource[]>();
  const byPrefix = new Map<string, Operation[]>();
  const prefixOf = (before: string[], name: string): string => `${routePattern(before)}/${name}`;

  for (const operation of api.operations) {
    const segments = segmentsOf(operation.path);
    segments.forEach((segment, index) => {
      if (!isVariable(segment)) return;
      const [before, name] = [segments.slice(0, index), segment.slice(1, -1)];
      const resource = resources.at(before);
      if (resource) append(addressed, normalise(name), resource);
      // Only the operations on the record itself are siblings, not all that lie below it.
      if (index === segments.length - 1) append(byPrefix, prefixOf(before, name), operation);
    });
  }

  function bind(operation: Operation, field: RequestField): Binding | undefined {
    if (hasFixedValues(field)) return undefined;
    const segments = segmentsOf(operation.path);
    const before = field.in === 'path' ? segments.slice(0, segments.indexOf(`{${field.name}}`)) : segments;
    const siblings = field.in === 'path' ? (byPrefix.get(prefixOf(before, field.name)) ?? []) : [];
    const target = field.in === 'body' ? formatLocation(field) : field.name;
    const linksTo = ({ key }: Operation): IncomingLink[] =>
      (links.get(key) ?? []).filter((one) => one.target === target);
    const input: RuleInput = {
      operation,
      field,
      before,
      siblings,
      resources,
      parameterBindings: bindings.get(operation) ?? [],
      links: [operation, ...siblings].flatMap(linksTo).filter(({ from }) => from !== operation),
      keyOf: (resource, name = field.name) =>
        findKey(resource, name, field.schema, field.in === 'path' ? field.description : undefined),
      addressedBy: (name) => (COMMON_KEYS.includes(normalise(name)) ? [] : (addressed.get(normalise(name)) ?? [])),
    };
    for (const rule of RULES) {
      const result = rule.infer(input);
      if (result) return { ...result, field, rule: rule.name };
    }
    return undefined;
  }

  const removed = new Map<Operation, Resource>();
  const removers = new Map<Resource, Operation[]>();
  for (const operation of api.operations) {
    const position = ({ name, in: part }: RequestField): number =>
      part === 'path' ? operation.path.indexOf(`{${name}}`) : -1;
    const fields = parameterFields(operation, api.schemas).sort((one, other) => position(one) - position(other));
    const found = fields.flatMap((field) => bind(operation, field) ?? []);
    bindings.set(operation, found);
    const resource = removedResource(operation, found);
    if (resource) append(removers, resource, operation);
  }
  for (const [resource, candidates] of removers) {
    // `DELETE /featured/pets/{id}` deletes no pet, if there is a `DELETE /pets/{id}`.
    const onOwnRoute = candidates.filter(
      ({ path }) => sharedLength(resource.segments, segmentsOf(path)) === resource.segments.length,
    );
    // The route with the fewest fixed segments is the likeliest delete: `DELETE /pets/{id}` before `DELETE /pets/owned-by/{id}`.
    removers.set(
      resource,
      (onOwnRoute.length > 0 ? onOwnRoute : candidates).toSorted((one, other) => literals(one) - literals(other)),
    );
    for (const operation of removers.get(resource) ?? []) removed.set(operation, resource);
  }

  const keys = new Map<Resource, Binding[]>();
  for (const binding of [...bindings.values()].flat())
    if (binding.field.required) append(keys, binding.resource, binding);

  /** `POST /pets/{id}/clone` makes a pet, if it answers with one. */
  function originalOf({ create }: Resource): Resource | undefined {
    if (!create || !saysCopy(create)) return undefined;
    const original = bindings.get(create)?.findLast(({ field }) => field.in === 'path')?.resource;
    const replyName = (operation: Operation): string | undefined =>
      replyEntities(operation, original?.nouns ?? [], api.schemas)[0]?.shape.names[0];
    const name = replyName(create);
    return name && original?.create && replyName(original.create) === name ? original : undefined;
  }

  function equivalentOf(resource: Resource): Resource | undefined {
    const bodyName = ({ create }: Resource): string | undefined => {
      const schema = create && chooseMedia(create)?.schema;
      return schema && flatten(schema, api.schemas).names[0];
    };
    const isDeletedWithoutParent = (other: Resource): boolean =>
      removers
        .get(other)
        ?.every((remover) =>
          bindings.get(remover)?.every((one) => one.resource === other || one.field.in !== 'path'),
        ) ?? false;
    const name = bodyName(resource);
    return (
      originalOf(resource) ??
      resources
        .called(resource.nouns[0] ?? '')
        .find(
          (other) =>
            other !== resource && name !== undefined && bodyName(other) === name && isDeletedWithoutParent(other),
        )
    );
  }

  return {
    equivalentOf,
    findKey,
    keysOf: (resource) => keys.get(resource) ?? [],
    resources,
    bind,
    parameterBindings: (operation) => bindings.get(operation) ?? [],
    removedBy: (operation) => removed.get(operation),
    removersOf: (resource) => removers.get(resource) ?? [],
  };
}

function literals({ path }: Operation): number {
  return segmentsOf(path).filter((segment) => !isVariable(segment)).length;
}

function removedResource(operation: Operation, bindings: Binding[]): Resource | undefined {
  const segments = segmentsOf(operation.path);
  const isDeleteByName =
    ['POST', 'GET'].includes(operation.method) &&
    !isRead(operation) &&
    saysDelete({ ...operation, id: undefined, summary: undefined });
  if (operation.method !== 'DELETE' && !isDeleteByName) return undefined;
  const end = /^(delete|remove|destroy)$/i.test(segments.at(-1) ?? '') ? segments.at(-2) : segments.at(-1);
  const own = bindings.find(
    ({ field, rule }) => rule === 'own-key' || (field.in === 'path' && `{${field.name}}` === end),
  );
  if (!own?.field.required || own.borrowed) return undefined;
  // `DELETE /teams/{id}/users/{userId}` takes a user out of a team, and deletes none.
  const parents = bindings.filter(({ field, resource }) => field.in === 'path' && resource !== own.resource).length;
  return parents <= own.resource.segments.filter(isVariable).length ? own.resource : undefined;
}
