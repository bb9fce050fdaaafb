import type { Json } from '../../core/index.js';
import type { Direction, FlatSchema, Judge, Schema, Schemas } from '../../schema/index.js';

export interface OptionalField {
  name: string;
  schema: FlatSchema;
  parent: FlatSchema;
  /** The number of objects around the parent. */
  depth: number;
}

export interface SampleOptions {
  direction: Direction;
  /** Of the parameter or field: it suggests a value where the schema does not. */
  name?: string;
  /** Tried before the schema's own. */
  examples?: Json[];
  /** Asked for each optional field of an object that is made from its schema. */
  wantsOptional?: (field: OptionalField) => boolean;
}

/** Which optional fields and items a value gets. */
export type Fullness = 'lean' | 'usual' | 'full';

/** A place in a sample that needs a value. */
export interface SamplePlace {
  name: string;
  examples: Json[];
  depth: number;
  /** The schemas of the values around it. One that repeats shows a recursion. */
  ancestors: Schema[];
  fullness: Fullness;
  /** Above 0 for a value that should differ from the usual one. */
  variant: number;
  /** Fingerprints of the values that it must not repeat. */
  taken?: Set<string>;
}

export interface SampledValue {
  value: Json;
  valid: boolean;
}

/** What the functions that make one sample share. */
export interface Sampling {
  schemas: Schemas;
  direction: Direction;
  judge: Judge;
  wantsOptional(field: OptionalField): boolean;
  fill(schema: Schema, place: SamplePlace): SampledValue;
}
