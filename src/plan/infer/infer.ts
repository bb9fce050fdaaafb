import { isVariable, segmentsOf } from '../../core/index.js';
import type { Api, Operation } from '../../openapi/index.js';
import { flatten } from '../../schema/index.js';
import { replyEntities } from './entities.js';
import { type Slot, chooseMedia, parameterSlots, placeOf } from './fields.js';
import { type FindKey, createKeyFinder } from './keys.js';
import { type IncomingLink, indexLinks } from './links.js';
import { type Resource, type Resources, findResources } from './resources.js';
import { isRead, routeOf, saysCopy, saysDelete, sharedLength } from './routes.js';
import type { Binding, Question, Rule } from './rule.js';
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
import { ID_WORDS, plain } from './words.js';

/** The first rule that answers wins. `segmentName` yields to `nesting` wherever that has a create. */
const RULES: Rule[] = [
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

/** What the spec alone says about who makes which value. */
export interface Inference {
  resources: Resources;
  bind(operation: Operation, slot: Slot): Binding | undefined;
  /** The bindings of an operation's parameters; those of the path come last, in path order. */
  parameterBindings(operation: Operation): Binding[];
  /** The resource of which the operation deletes one record. */
  removedBy(operation: Operation): Resource | undefined;
  removersOf(resource: Resource): Operation[];
  /** Another resource whose delete also takes this one's records. */
  twinOf(resource: Resource): Resource | undefined;
  findKey: FindKey;
  /** The required parameters, of any operation, that take one of its records. */
  keysOf(resource: Resource): Binding[];
}

function append<K, V>(map: Map<K, V[]>, key: K, value: V): void {
  const values = map.get(key) ?? [];
  if (!values.includes(value)) values.push(value);
  map.set(key, values);
}

/** A slot with a fixed set of values is a setting and names no record. */
export function isSetting({ schema }: Slot): boolean {
  return schema.enum !== undefined || schema.const !== undefined;
}

export function infer(api: Api): Inference {
  const resources = findResources(api);
  const findKey = createKeyFinder(api.schemas);
  const links = indexLinks(api);
  const bindings = new Map<Operation, Binding[]>();
  const addressed = new Map<string, Resource[]>();
  const byPrefix = new Map<string, Operation[]>();
  const prefixOf = (before: string[], name: string): string => `${routeOf(before)}/${name}`;

  for (const operation of api.operations) {
    const segments = segmentsOf(operation.path);
    segments.forEach((segment, index) => {
      if (!isVariable(segment)) return;
      const [before, name] = [segments.slice(0, index), segment.slice(1, -1)];
      const resource = resources.at(before);
      if (resource) append(addressed, plain(name), resource);
      // Only the operations on the record itself are siblings, not all that lie below it.
      if (index === segments.length - 1) append(byPrefix, prefixOf(before, name), operation);
    });
  }

  function bind(operation: Operation, slot: Slot): Binding | undefined {
    if (isSetting(slot)) return undefined;
    const segments = segmentsOf(operation.path);
    const before = slot.in === 'path' ? segments.slice(0, segments.indexOf(`{${slot.name}}`)) : segments;
    const siblings = slot.in === 'path' ? (byPrefix.get(prefixOf(before, slot.name)) ?? []) : [];
    const target = slot.in === 'body' ? placeOf(slot) : slot.name;
    const linksTo = ({ key }: Operation): IncomingLink[] =>
      (links.get(key) ?? []).filter((one) => one.target === target);
    const question: Question = {
      operation,
      slot,
      before,
      siblings,
      resources,
      parameterBindings: bindings.get(operation) ?? [],
      links: [operation, ...siblings].flatMap(linksTo).filter(({ from }) => from !== operation),
      keyOf: (resource, name = slot.name) =>
        findKey(resource, name, slot.schema, slot.in === 'path' ? slot.description : undefined),
      addressedBy: (name) => (COMMON_KEYS.includes(plain(name)) ? [] : (addressed.get(plain(name)) ?? [])),
    };
    for (const rule of RULES) {
      const answer = rule.infer(question);
      if (answer) return { ...answer, slot, rule: rule.name };
    }
    return undefined;
  }

  const removed = new Map<Operation, Resource>();
  const removers = new Map<Resource, Operation[]>();
  for (const operation of api.operations) {
    const position = ({ name, in: part }: Slot): number => (part === 'path' ? operation.path.indexOf(`{${name}}`) : -1);
    const slots = parameterSlots(operation, api.schemas).sort((one, other) => position(one) - position(other));
    const found = slots.flatMap((slot) => bind(operation, slot) ?? []);
    bindings.set(operation, found);
    const resource = removedResource(operation, found);
    if (resource) append(removers, resource, operation);
  }
  for (const [resource, candidates] of removers) {
    // `DELETE /featured/pets/{id}` deletes no pet, if there is a `DELETE /pets/{id}`.
    const atHome = candidates.filter(
      ({ path }) => sharedLength(resource.segments, segmentsOf(path)) === resource.segments.length,
    );
    // The plainest route is the surest: `DELETE /pets/{id}` before `DELETE /pets/owned-by/{id}`.
    removers.set(
      resource,
      (atHome.length > 0 ? atHome : candidates).toSorted((one, other) => literals(one) - literals(other)),
    );
    for (const operation of removers.get(resource) ?? []) removed.set(operation, resource);
  }

  const keys = new Map<Resource, Binding[]>();
  for (const binding of [...bindings.values()].flat())
    if (binding.slot.required) append(keys, binding.resource, binding);

  /** `POST /pets/{id}/clone` makes a pet, if it answers with one. */
  function originalOf({ create }: Resource): Resource | undefined {
    if (!create || !saysCopy(create)) return undefined;
    const original = bindings.get(create)?.findLast(({ slot }) => slot.in === 'path')?.resource;
    const replyName = (operation: Operation): string | undefined =>
      replyEntities(operation, original?.nouns ?? [], api.schemas)[0]?.shape.names[0];
    const name = replyName(create);
    return name && original?.create && replyName(original.create) === name ? original : undefined;
  }

  function twinOf(resource: Resource): Resource | undefined {
    const bodyName = ({ create }: Resource): string | undefined => {
      const schema = create && chooseMedia(create)?.schema;
      return schema && flatten(schema, api.schemas).names[0];
    };
    const standsAlone = (other: Resource): boolean =>
      removers
        .get(other)
        ?.every((remover) => bindings.get(remover)?.every((one) => one.resource === other || one.slot.in !== 'path')) ??
      false;
    const name = bodyName(resource);
    return (
      originalOf(resource) ??
      resources
        .called(resource.nouns[0] ?? '')
        .find((other) => other !== resource && name !== undefined && bodyName(other) === name && standsAlone(other))
    );
  }

  return {
    twinOf,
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
  const own = bindings.find(({ slot, rule }) => rule === 'own-key' || (slot.in === 'path' && `{${slot.name}}` === end));
  if (!own?.slot.required || own.borrowed) return undefined;
  // `DELETE /teams/{id}/users/{userId}` takes a user out of a team, and deletes none.
  const parents = bindings.filter(({ slot, resource }) => slot.in === 'path' && resource !== own.resource).length;
  return parents <= own.resource.segments.filter(isVariable).length ? own.resource : undefined;
}
