import { type Json, type Keys, appendPointer } from '../core/index.js';
import type { Broken } from './assertions.js';
import type { Direction, Mismatch, Schema, Schemas } from './types.js';

const MAX_MISMATCHES = 100;

/** A schema and the way to it. Its pointer is only spelled out for a mismatch. */
export interface Located {
  schema: Schema;
  ref?: string;
  parent?: Located;
  keys?: Keys;
}

export interface Outcome {
  /** With keys from the value that was judged. */
  faults: Mismatch[];
  /** The schemas that describe this very value: the one asked for, its parts and the branches taken. */
  applied: Located[];
}

/** One value before one schema, as the rules for its keywords see it. */
export interface Judgement extends Outcome {
  value: Json;
  at: Located;
  /** The schemas that led here without leaving the value, `at` last. */
  enclosing: Located[];
  schemas: Schemas;
  direction: Direction;
  resolve(ref: string): Located | undefined;
  /** Judges the same value by another schema. */
  attempt(other: Located): Outcome;
  /** Judges a field or an item. */
  descend(member: Json, at: Located): Outcome;
}

export function below(parent: Located, schema: Schema | false, ...keys: Keys): Located {
  return { schema: asSchema(schema), parent, keys };
}

export const NOTHING: Schema = { not: {} };

export function asSchema(schema: Schema | boolean): Schema {
  if (typeof schema === 'object') return schema;
  return schema ? {} : NOTHING;
}

export function pointerOf({ ref, parent, keys = [] }: Located): string | undefined {
  const base = ref ?? (parent && pointerOf(parent));
  return base && appendPointer(base, ...keys);
}

export function mismatch(at: Located, broken: Broken, keys: Keys, actual?: Json): Mismatch {
  const pointer = pointerOf(at);
  return { keys, ...broken, ...(actual !== undefined && { actual }), ...(pointer && { pointer }) };
}

export function reject(judgement: Judgement, keyword: string, expected: string): void {
  judgement.faults.push(mismatch(judgement.at, { keyword, expected }, [], judgement.value));
}

export function adopt(into: Outcome, { faults, applied }: Outcome): void {
  into.faults.push(...faults);
  for (const one of applied) if (!into.applied.some(({ schema }) => schema === one.schema)) into.applied.push(one);
}

/** The same for a place in every item of a list. */
export function shapeOf(keys: Keys): string {
  return JSON.stringify(keys.map((key) => (typeof key === 'number' ? 0 : key)));
}

/** One mismatch for each place. Past the limit, a fault that every item repeats gives way to the others. */
export function distinct(faults: Mismatch[]): Mismatch[] {
  const firstBy = (label: (keys: Keys) => string, all: Mismatch[]): Mismatch[] => {
    const seen = new Set<string>();
    return all.filter(({ keys }) => seen.size < seen.add(label(keys)).size);
  };
  const once = firstBy(JSON.stringify, faults);
  if (once.length <= MAX_MISMATCHES) return once;
  const kept = new Set([...new Set([...firstBy(shapeOf, once), ...once])].slice(0, MAX_MISMATCHES));
  return once.filter((fault) => kept.has(fault));
}
