import { cached, isVariable, segmentsOf } from '../../core/index.js';
import type { Api, Operation } from '../../openapi/index.js';
import { type RequestField, formatLocation, parameterFields } from './fields.js';
import { type FindKey, createKeyFinder } from './keys.js';
import { type IncomingLink, indexLinks } from './links.js';
import { type Removers, findRemovers } from './removers.js';
import { type Resource, type Resources, findResources } from './resources.js';
import { type RouteSurvey, surveyRoutes } from './route-survey.js';
import { routePattern } from './routes.js';
import type { Binding, RuleInput } from './rule.js';
import { RULES } from './rules/index.js';
import { ID_WORDS, normalName } from './words.js';

/** A parameter of such a name tells nothing about its resource. */
const COMMON_KEYS = [...ID_WORDS, 'name', 'key'];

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

export function infer(api: Api): Inference {
  const routes = surveyRoutes(api);
  const resources = findResources(api, routes);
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
      if (resource) append(addressed, normalName(name), resource);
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
      addressedBy: (name) => (COMMON_KEYS.includes(normalName(name)) ? [] : (addressed.get(normalName(name)) ?? [])),
    };
    for (const rule of RULES) {
      const result = rule.infer(input);
      if (result) return { ...result, field, rule: rule.name };
    }
    return undefined;
  }

  const keys = new Map<Resource, Binding[]>();
  const addressers = new Map<Resource, Operation[]>();
  for (const operation of api.operations) {
    const position = ({ name, in: part }: RequestField): number =>
      part === 'path' ? operation.path.indexOf(`{${name}}`) : -1;
    const fields = parameterFields(operation, api.schemas).sort((one, other) => position(one) - position(other));
    const found = fields.flatMap((field) => bind(operation, field) ?? []);
    bindings.set(operation, found);
    for (const binding of found) if (binding.field.required) append(keys, binding.resource, binding);
    for (const { field, resource } of found) if (field.in === 'path') append(addressers, resource, operation);
  }

  return {
    routes,
    resources,
    bind,
    findKey,
    parameterBindings: (operation) => bindings.get(operation) ?? [],
    keysOf: (resource) => keys.get(resource) ?? [],
    addressersOf: (resource) => addressers.get(resource) ?? [],
    ...findRemovers(bindings, resources, api.schemas),
  };
}
