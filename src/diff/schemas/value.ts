// What some schemas allow for one value, in a form that does not depend on how they are written.
import type { Json } from '../../core/index.js';
import {
  type Direction,
  type Judge,
  type Schema,
  type SchemaType,
  type Schemas,
  listedValues,
  mergeSchemas,
  typeOf,
  typesOf,
} from '../../schema/index.js';
import { type Alternative, composed, spellOut } from './alternatives.js';
import type { Part, Parts } from './part.js';
import { allowsAll } from './same.js';

/** The types of JSON but null. An integer is a number. */
export type Kind = 'boolean' | 'number' | 'string' | 'array' | 'object';

/** The values of one kind that one alternative allows. */
export interface Shape extends Alternative {
  kind: Kind;
  isInteger: boolean;
  /** The keywords of all its parts. */
  merged: Schema;
  /** If only these values fit. */
  listed?: Json[];
  value: Value;
}

export interface Value {
  roots: Parts;
  side: Side;
  /** The schemas that apply whichever alternative is taken. */
  common: Part[];
  shapes: Shape[];
  /** It has too many alternatives, so `shapes` is empty. */
  isTooWide: boolean;
  /** Its `allOf` asks for types that exclude each other. It is read with the outermost, as a reader would. */
  isContradictory: boolean;
  admitsNull: boolean;
  fits(value: Json): boolean;
}

/** One of the two specs, for one direction. */
export interface Side {
  schemas: Schemas;
  direction: Direction;
  judge: Judge;
}

const ALL_TYPES: SchemaType[] = ['boolean', 'number', 'string', 'array', 'object'];

export function readValue(roots: Parts, side: Side): Value {
  const { schemas, judge } = side;
  const fits = (value: Json): boolean => roots.every((root) => judge(value, root).faults.length === 0);
  const spelled = spellOut(roots, schemas);
  const possible = spelled?.filter(({ parts }) => !parts.some(allowsNothing)) ?? [];
  const consistent = possible.filter(hasCommonType);
  const isContradictory = consistent.length === 0 && possible.length > 0 && !fits(null);
  const alternatives = (isContradictory ? possible : consistent).map((alternative) => ({
    ...alternative,
    merged: mergeSchemas(alternative.parts.map(({ schema }) => schema)),
  }));
  // With `properties` and no `type`, null passes. Nobody means that, so to add the type changes nothing.
  const namesNull = ({ schema }: Part): boolean => schema.nullable ?? typesOf(schema).includes('null');
  const meansNull =
    possible.some(({ parts }) => parts.some(namesNull)) ||
    alternatives.some(({ merged }) => merged.nullable ?? (merged.type ?? 'null') === 'null');
  const value: Value = {
    roots,
    side,
    common: composed(roots, [], schemas),
    shapes: [],
    isTooWide: !spelled,
    isContradictory,
    admitsNull: meansNull && fits(null),
    fits,
  };
  value.shapes = alternatives.flatMap((alternative) => shapesOf(alternative, value));
  return value;
}

export function kindOf(type: SchemaType): Kind | undefined {
  if (type === 'null') return undefined;
  return type === 'integer' ? 'number' : type;
}

export const kindsOf = ({ shapes }: Value): Set<Kind> => new Set(shapes.map(({ kind }) => kind));

export function allowsNothing({ schema }: Part): boolean {
  return schema.not !== undefined && allowsAll(schema.not);
}

function hasCommonType({ parts }: Alternative): boolean {
  const named = parts.map(({ schema }) => typesOf(schema).map(kindOf)).filter((kinds) => kinds.length > 0);
  return named[0]?.some((kind) => named.every((kinds) => kinds.includes(kind))) ?? true;
}

function shapesOf(alternative: Alternative & { merged: Schema }, value: Value): Shape[] {
  const { merged } = alternative;
  const types = merged.type === undefined ? ALL_TYPES : typesOf(merged);
  const kinds = new Set(types.flatMap((type) => kindOf(type) ?? []));
  return [...kinds].flatMap((kind) => {
    const written = listedValues(merged) ?? (kind === 'boolean' ? [true, false] : undefined);
    const listed = written?.filter((one) => kindOf(typeOf(one)) === kind);
    const isInteger = kind === 'number' && !types.includes('number');
    return listed?.length === 0 ? [] : { ...alternative, kind, isInteger, listed, value };
  });
}
