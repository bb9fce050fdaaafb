import { type Json, type Keys, appendPointer, cached } from '../core/index.js';
import type { Broken } from './assertions.js';
import { pointerOfKey } from './copies.js';
import type { Direction, Mismatch, Schema, Schemas } from './types.js';

const MAX_MISMATCHES = 100;

type BranchKeyword = 'allOf' | 'anyOf' | 'oneOf';

/** A schema and its position in the spec. The pointer is built only when a mismatch needs it. */
export interface Located {
  schema: Schema;
  ref?: string;
  parent?: Located;
  keys?: Keys;
  // The rest is kept once it has been worked out, since each item of a long list asks the same.
  pointer?: string;
  members?: Map<string | number, Located[]>;
  branches?: Map<BranchKeyword, Located[]>;
  /** What a scalar gets if it has this type and the schema asks no more. */
  plain?: { type: Schema['type']; result: EvaluationResult };
}

export interface EvaluationResult {
  /** Their keys start at the value that was judged. */
  faults: Mismatch[];
  /** The schemas that describe this very value: the one asked for, its parts and the branches taken. */
  applied: Located[];
}

/** The judging of one value by one schema. The rule for each keyword adds its faults to it. */
export interface Evaluation extends EvaluationResult {
  value: Json;
  at: Located;
  /** The schemas that led here without leaving the value, `at` last. */
  enclosing: Located[];
  schemas: Schemas;
  direction: Direction;
  resolve(ref: string): Located | undefined;
  /** Judges the same value by another schema. */
  attempt(other: Located): EvaluationResult;
  /** Judges a field or an item. */
  descend(member: Json, at: Located): EvaluationResult;
}

/**
 * Ends the judging of a whole value at a pattern that is too slow to check. As an ordinary fault, it would make `not` pass,
 * and each further text would take as long.
 */
export class Undecided extends Error {
  constructor(readonly fault: Mismatch) {
    super(fault.expected);
  }
}

export function below(parent: Located, schema: Schema | false, ...keys: Keys): Located {
  return { schema: asSchema(schema), parent, keys };
}

export function branchesOf(at: Located, keyword: BranchKeyword): Located[] {
  at.branches ??= new Map();
  return cached(at.branches, keyword, () =>
    (at.schema[keyword] ?? []).map((one, index) => below(at, one, keyword, index)),
  );
}

export const NOTHING: Schema = { not: {} };

export function asSchema(schema: Schema | boolean): Schema {
  if (typeof schema === 'object') return schema;
  return schema ? {} : NOTHING;
}

export function pointerOf(at: Located): string | undefined {
  if (at.pointer !== undefined) return at.pointer;
  const base = at.ref === undefined ? at.parent && pointerOf(at.parent) : pointerOfKey(at.ref);
  at.pointer = base && appendPointer(base, ...(at.keys ?? []));
  return at.pointer;
}

export function mismatch(at: Located, broken: Broken, keys: Keys, actual?: Json): Mismatch {
  const pointer = pointerOf(at);
  return { keys, ...broken, ...(actual !== undefined && { actual }), ...(pointer && { pointer }) };
}

export function reject(evaluation: Evaluation, broken: Broken): void {
  evaluation.faults.push(mismatch(evaluation.at, broken, [], evaluation.value));
}

/** Adds the faults and the applied schemas of one result to another. */
export function include(into: EvaluationResult, { faults, applied }: EvaluationResult): void {
  if (faults.length > 0) into.faults.push(...faults);
  for (const one of applied) if (!into.applied.some(({ schema }) => schema === one.schema)) into.applied.push(one);
}

/** A path without its indexes, so that it is the same in every item of a list. */
export function pathPattern(keys: Keys): string {
  return JSON.stringify(keys.map((key) => (typeof key === 'number' ? 0 : key)));
}

function firstOfEach(faults: Mismatch[], labelOf: (keys: Keys) => string): Mismatch[] {
  const firsts = new Map<string, Mismatch>();
  for (const fault of faults) cached(firsts, labelOf(fault.keys), () => fault);
  return [...firsts.values()];
}

/** One mismatch for each place. If there are too many, those that only repeat in other items of a list go first. */
export function distinct(faults: Mismatch[]): Mismatch[] {
  const once = firstOfEach(faults, JSON.stringify);
  if (once.length <= MAX_MISMATCHES) return once;
  const byPriority = new Set([...firstOfEach(once, pathPattern), ...once]);
  const kept = new Set([...byPriority].slice(0, MAX_MISMATCHES));
  return once.filter((fault) => kept.has(fault));
}
