import { cached } from '../../core/index.js';
import type { Operation, Parameter } from '../../openapi/index.js';
import { type Schema, type Schemas, flatten } from '../../schema/index.js';
import { type Subject, mapSides, notePresence } from '../difference.js';
import type { Sides } from '../types.js';
import { type OperationScope, type PartScope, paired } from './scope.js';
import { sendsKey } from './security.js';
import { compareSerialisation, structureOf } from './serialisation.js';

export function compareParameters({ operations, schemas, at }: OperationScope): void {
  const declared = mapSides(operations, (operation) => operation.parameters.filter((one) => isSent(one, operation)));
  for (const pair of paired(withSpreadObjects(declared, schemas), (one, side) => keyOf(one, operations[side]))) {
    const { in: place, name } = (pair.before ?? pair.after) as Parameter;
    const part = at({ part: 'parameter', direction: 'request', in: place, name }, `${place} parameter ${name}`);
    const subject = part.subject(mapSides(pair, (one) => one?.pointer));
    // An API key may be declared as a parameter, as a security scheme or as both.
    const required = mapSides(pair, (one, side) =>
      sendsKey(operations[side], { in: place, name }) ? { required: true } : one,
    );
    notePresence(required, subject, part.note);
    const { before, after } = pair;
    if (before && after) compareParameter({ before, after }, subject, part);
  }
}

/** The outer ids of a resource name are parameters for waybill alone. */
function isSent(parameter: Parameter, { url, path }: Operation): boolean {
  return parameter.in !== 'path' || (url ?? path).includes(`{${parameter.name}}`);
}

/** An exploded object is sent as its fields, and its own name is not. So those are compared, unless both specs have it. */
function withSpreadObjects(declared: Sides<Parameter[]>, schemas: Sides<Schemas>): Sides<Parameter[]> {
  const objects = mapSides(declared, (all, side) =>
    all.filter((one) => one.in === 'query' && one.explode && structureOf(one.schema, schemas[side]) === 'object'),
  );
  const isInBoth = (one: Parameter): boolean =>
    [objects.before, objects.after].every((some) =>
      some.some(({ name, style }) => name === one.name && style === one.style),
    );
  return mapSides(declared, (all, side) =>
    all.flatMap((one) => {
      const { properties, required = [] } = flatten(one.schema, schemas[side]);
      if (!properties || one.mediaType || !objects[side].includes(one) || isInBoth(one)) return one;
      return Object.entries(properties).map(([field, schema]) => ({
        ...one,
        name: one.style === 'deepObject' ? `${one.name}[${field}]` : field,
        style: 'form' as const,
        required: one.required && required.includes(field),
        schema,
      }));
    }),
  );
}

function keyOf({ in: place, name }: Parameter, { url, path }: Operation): string {
  if (place === 'path') return `path ${(url ?? path).match(/\{[^{}]*\}/g)?.indexOf(`{${name}}`)}`;
  return `${place} ${place === 'header' ? name.toLowerCase() : name}`;
}

function compareParameter(parameters: Sides<Parameter>, subject: Subject, part: PartScope): void {
  const { before, after } = parameters;
  if (after.deprecated && !before.deprecated) part.note('deprecated', subject, 'is now deprecated');
  const { before: from, after: to } = mapSides(parameters, ({ nameTemplate }) => nameTemplate);
  if (from && to && from !== to) {
    // The template may have been read from a description.
    const message = `held a name like ${from}, and now holds one like ${to}`;
    part.note('serialisation-changed', subject, message, { from, to, isUnsure: true });
  }
  if (from ?? to) return;
  compareSerialisation(parameters, structureOf(before.schema, part.schemas.before), subject, part.note);
  const notation = before.mediaType && after.mediaType ? 'json' : 'text';
  part.compareSchemas(withImplied(parameters, part.schemas), subject.pointers, notation);
}

const impliedSchemas = new WeakMap<Schema, Map<string, Schema>>();

/** Adds what holds for a parameter without being written, so that to write it down is no change. */
function withImplied(parameters: Sides<Parameter>, schemas: Sides<Schemas>): Sides<Schema> {
  const { in: place, explode, required } = parameters.after;
  const types = mapSides(parameters, ({ schema }, side) => flatten(schema, schemas[side]).type);
  const type = types.before === types.after ? types.after : undefined;
  const implied: Schema = {};
  if (place === 'path' && type === 'string') implied.minLength = 1;
  // An empty list leaves no trace in the request.
  if (type === 'array' && (explode || place === 'path')) implied.minItems = 1;
  // The default of a required parameter is never used. The outermost one counts, so this hides it.
  const unused: Schema = required ? { default: null } : {};
  return mapSides(parameters, ({ schema }) => {
    const known = cached(impliedSchemas, schema, () => new Map<string, Schema>());
    return cached(known, JSON.stringify([implied, unused]), () => ({ ...unused, allOf: [schema, implied] }));
  });
}
