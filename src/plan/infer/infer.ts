import { cached, isVariable, segmentsOf } from '../../core/index.js';
import { formatLocation } from '../../model/index.js';
import type { Api, Operation } from '../../openapi/index.js';
import { type RequestField, parameterFields } from './fields.js';
import { type FindKey, createKeyFinder } from './keys.js';
import { type IncomingLink, indexLinks } from './links.js';
import { type Removers, findRemovers } from './removers.js';
import { type Resource, type Resources, findResources } from './resources.js';
import { type RouteSurvey, surveyRoutes } from './route-survey.js';
import { lookedUpIn, routePattern } from './routes.js';
import type { Binding, RuleInput } from './rule.js';
import { REVIEW_RULES, RULES } from './rules/index.js';
import { indexSettled } from './siblings.js';
import { isCommonKey, normalName } from './words.js';

/** What the spec alone says about which operation makes which value. */
export interface Inference extends Removers {
  routes: RouteSurvey;
  resources: Resources;
  bind(operation: Operation, field: RequestField): Binding | undefined;
  /** The bindings of an operation's parameters; those of the path come last, in path order. */
  parameterBindings(operation: Operation): Binding[];
  findKey: FindKey;
  /** The required parameters, of any operation, that take one of its records. */
  keysOf(resource: Resource): Binding[];
  /** The operations with one of its records in their path. */
  addressersOf(resource: Resource): Operation[];
}

function append<K, V>(map: Map<K, V[]>, key: K, value: V): void {
  const values = cached(map, key, () => []);
  if (!values.includes(value)) values.push(value);
}

/** A field with a fixed set of values names no record. */
export function hasFixedValues({ schema }: RequestField): boolean {
  return schema.enum !== undefined || schema.const !== undefined;
}

/** Those of the path come last, in path order. */
function parametersInOrder(operation: Operation, { schemas }: Api): RequestField[] {
  const position = ({ name, in: part }: RequestField): number =>
    part === 'path' ? operation.path.indexOf(`{${name}}`) : -1;
  return parameterFields(operation, schemas).sort((one, other) => position(one) - position(other));
}

export function infer(api: Api): Inference {
  const routes = surveyRoutes(api);
  const resources = findResources(api, routes);
  const findKey = createKeyFinder(api.schemas);
  const links = indexLinks(api);
  const bindings = new Map<Operation, Binding[]>();
  const addressed = new Map<string, Resource[]>();
  const wholeKeys = new Map<Resource, string[]>();
  const byPrefix = new Map<string, Operation[]>();
  const prefixOf = (before: string[], name: string): string => `${routePattern(before)}/${name}`;

  for (const operation of api.operations) {
    const segments = segmentsOf(operation.path);
    segments.forEach((segment, index) => {
      if (!isVariable(segment)) return;
      const [before, name] = [segments.slice(0, index), segment.slice(1, -1)];
      const resource = resources.at(before);
      if (resource) append(addressed, normalName(name), resource);
      if (resource && !isVariable(segments[index + 1])) append(wholeKeys, resource, normalName(name));
      const searched = lookedUpIn([...before, segment]);
      const lookedUp = searched && resources.at(searched);
      if (lookedUp) append(wholeKeys, lookedUp, normalName(name));
      // Only the operations on the record itself are siblings, not all that lie below it.
      if (index === segments.length - 1) append(byPrefix, prefixOf(before, name), operation);
    });
  }

  function inputFor(operation: Operation, field: RequestField): RuleInput {
    const segments = segmentsOf(operation.path);
    const before = field.in === 'path' ? segments.slice(0, segments.indexOf(`{${field.name}}`)) : segments;
    const siblings = field.in === 'path' ? (byPrefix.get(prefixOf(before, field.name)) ?? []) : [];
    const target = field.in === 'body' ? formatLocation(field) : field.name;
    const linksTo = ({ key }: Operation): IncomingLink[] =>
      (links.get(key) ?? []).filter((one) => one.target === target);
    return {
      operation,
      field,
      before,
      siblings,
      resources,
      parameterBindings: bindings.get(operation) ?? [],
      links: links.size === 0 ? [] : [operation, ...siblings].flatMap(linksTo).filter(({ from }) => from !== operation),
      keyOf: (resource, name = field.nameTemplate ? 'name' : field.name) =>
        findKey(resource, name, field.schema, field.in === 'path' ? field.description : undefined),
      isWholeKey: (resource, name) => wholeKeys.get(resource)?.includes(normalName(name)) ?? false,
      addressedBy: (name) => (isCommonKey(name) ? [] : (addressed.get(normalName(name)) ?? [])),
    };
  }

  function firstBinding(operation: Operation, field: RequestField): Binding | undefined {
    if (hasFixedValues(field)) return undefined;
    const input = inputFor(operation, field);
    for (const rule of RULES) {
      const result = rule.infer(input);
      if (result) return { ...result, field, rule: rule.name };
    }
    return undefined;
  }

  const fieldsOf = new Map(api.operations.map((operation) => [operation, parametersInOrder(operation, api)]));
  for (const [operation, fields] of fieldsOf) {
    const found = fields.flatMap((field) => firstBinding(operation, field) ?? []);
    bindings.set(operation, found);
  }
  let settled = indexSettled(bindings);

  function review(operation: Operation, field: RequestField, first: Binding | undefined): Binding | undefined {
    const isSure = first?.rule === 'link' || (first?.resource.create && first.key.match === 'exact');
    if (isSure || !field.required || hasFixedValues(field)) return first;
    const input = { ...inputFor(operation, field), first, settled };
    for (const rule of REVIEW_RULES) {
      const result = rule.infer(input);
      if (result) return { rule: rule.name, ...result, field };
    }
    return first;
  }

  // What the first round finds for one route, the second hands on to its siblings.
  for (let round = 0; round < 2; round++) {
    for (const [operation, fields] of fieldsOf) {
      const firstOf = (field: RequestField): Binding | undefined =>
        bindings.get(operation)?.find((binding) => binding.field === field);
      const found = fields.flatMap((field) => review(operation, field, firstOf(field)) ?? []);
      bindings.set(operation, found);
    }
    settled = indexSettled(bindings);
  }

  const keys = new Map<Resource, Binding[]>();
  const addressers = new Map<Resource, Operation[]>();
  for (const [operation, found] of bindings) {
    for (const binding of found) if (binding.field.required) cached(keys, binding.resource, () => []).push(binding);
    for (const { field, resource } of found) if (field.in === 'path') append(addressers, resource, operation);
  }

  return {
    routes,
    resources,
    bind: (operation, field) => review(operation, field, firstBinding(operation, field)),
    findKey,
    parameterBindings: (operation) => bindings.get(operation) ?? [],
    keysOf: (resource) => keys.get(resource) ?? [],
    addressersOf: (resource) => addressers.get(resource) ?? [],
    ...findRemovers(bindings, resources, routes, api.schemas),
  };
}
