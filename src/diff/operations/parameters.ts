import { baseMediaType, cached } from '../../core/index.js';
import type { Serialisation } from '../../model/index.js';
import type { Operation, Parameter } from '../../openapi/index.js';
import { type Schema, type Schemas, alternativesOf, flatten, typesOf } from '../../schema/index.js';
import { type Note, type Subject, mapSides, notePresence } from '../difference.js';
import type { Sides } from '../types.js';
import { type OperationScope, type PartScope, paired } from './scope.js';
import { sendsKey } from './security.js';

/** In these styles, a single value looks the same. */
const PLAIN_STYLES = /^(form|simple|cookie|\w+Delimited|deepObject)$/;

export function compareParameters({ operations, at }: OperationScope): void {
  const declared = mapSides(operations, (operation) => operation.parameters.filter((one) => isSent(one, operation)));
  for (const pair of paired(declared, (one, side) => keyOf(one, operations[side]))) {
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
  compareSerialisation(parameters, isCompound(before.schema, part.schemas.before), subject, part.note);
  const notation = before.mediaType && after.mediaType ? 'json' : 'text';
  part.compareSchemas(
    mapSides(parameters, ({ schema }, side) => withImplied(schema, after, part.schemas[side])),
    subject.pointers,
    notation,
  );
}

const impliedSchemas = new WeakMap<Schema, Map<string, Schema>>();

/** What holds for a parameter without being written, so that to write it down is no change. */
function withImplied(schema: Schema, { in: place, explode, required }: Parameter, schemas: Schemas): Schema {
  const { type } = flatten(schema, schemas);
  const implied: Schema = {};
  if (place === 'path' && type === 'string') implied.minLength = 1;
  // An empty list leaves no trace in the request.
  if (type === 'array' && (explode || place === 'path')) implied.minItems = 1;
  // The default of a required parameter is never used. The outermost one counts, so this hides it.
  const unused: Schema = required ? { default: null } : {};
  const known = cached(impliedSchemas, schema, () => new Map<string, Schema>());
  return cached(known, JSON.stringify([implied, unused]), () => ({ ...unused, allOf: [schema, implied] }));
}

export function isCompound(schema: Schema, schemas: Schemas): boolean {
  return alternativesOf(schema, schemas).some((shape) =>
    typesOf(shape).some((type) => type === 'array' || type === 'object'),
  );
}

export function compareSerialisation(
  ways: Sides<Serialisation>,
  isCompound: boolean,
  subject: Subject,
  note: Note,
): void {
  const { before: from, after: to } = mapSides(ways, (way) => describe(way, isCompound));
  if (from !== to) note('serialisation-changed', subject, `was written as ${from}, and is now as ${to}`, { from, to });
  if (ways.before.allowReserved && !ways.after.allowReserved) {
    note('serialisation-changed', subject, 'no longer allows reserved characters', {
      keyword: 'allowReserved',
      isUnsure: true,
    });
  }
}

function describe({ style, explode, mediaType }: Serialisation, isCompound: boolean): string {
  if (mediaType && !mediaType.startsWith('text/plain')) return baseMediaType(mediaType);
  if (!isCompound) return PLAIN_STYLES.test(style) ? 'plain text' : `style ${style}`;
  if (style === 'deepObject') return `style ${style}`;
  // An exploded list repeats its name, and so has no delimiter.
  const usual = explode && style.endsWith('Delimited') ? 'form' : style;
  return `style ${usual}${explode ? ', exploded' : ', not exploded'}`;
}
