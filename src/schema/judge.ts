import { type Json, cached, pointerKeys, valueAt } from '../core/index.js';
import { SLOW_PATTERN, brokenAssertion } from './assertions.js';
import { hasBranches, judgeBranches } from './branches.js';
import {
  type Evaluation,
  type EvaluationResult,
  type Located,
  Undecided,
  asSchema,
  distinct,
  mismatch,
  pointerOf,
  reject,
} from './evaluation.js';
import { judgeMembers } from './members.js';
import type { Direction, Schema, Schemas } from './types.js';
import { own, typeOf } from './values.js';

export type Judge = (value: Json, at: Located) => EvaluationResult;

/**
 * To remember every object of a reply would take longer than to judge it, and many times its size. So an object is
 * remembered only if judging it again would visit this many values.
 */
const COSTLY_VISITS = 100;

/** The schemas that apply to a value when it is judged by each of `asked`, without repeats. */
export function appliedTo(judge: Judge, value: Json, asked: Located[]): Located[] {
  const all = asked.flatMap((at) => judge(value, at).applied);
  return asked.length === 1 ? all : [...new Map(all.map((at) => [at.schema, at])).values()];
}

/** The type of a schema that asks for nothing else. */
function soleTypeOf(schema: Schema): Schema['type'] {
  return Object.keys(schema).every((keyword) => /^(type|nullable|readOnly|writeOnly)$/.test(keyword))
    ? schema.type
    : undefined;
}

/** `allOf: [{ $ref }, { nullable: true }]` is a common way to put `nullable` beside a reference. */
function admitsNull({ nullable, allOf }: Schema): boolean {
  return nullable === true || (allOf?.some((part) => part.nullable && !part.type && !part.$ref) ?? false);
}

/**
 * Walks a value and a schema together. The library judges single keywords but cannot do this walk: it knows neither
 * discriminators nor directions, nor where in the spec a schema stands. A judge remembers the large objects that it has
 * seen, which keeps nested alternatives from taking exponential time; so make a new one when values may have changed.
 */
export function createJudge(schemas: Schemas, direction: Direction, root: Schema = {}): Judge {
  const results = new Map<object, Map<Schema, EvaluationResult>>();
  let visits = 0;

  const targets = new Map<string, Located | undefined>();
  const resolve = (ref: string): Located | undefined => cached(targets, ref, () => locate(ref));

  function locate(ref: string): Located | undefined {
    const schema = own(schemas, ref);
    if (schema !== undefined) return { schema: asSchema(schema), ref };
    const local = /^#(?:\/|$)/.test(ref) ? valueAt(root as Json, pointerKeys(ref)) : undefined;
    return local === undefined || local === null ? undefined : { schema: asSchema(local as Schema) };
  }

  function judge(value: Json, at: Located, outer: Located[], shared: Map<Schema, EvaluationResult>): EvaluationResult {
    const { schema } = at;
    if (outer.some((other) => other.schema === schema)) return { faults: [], applied: [] };
    if (value === null && admitsNull(schema)) return { faults: [], applied: [at] };

    const enclosing = [...outer, at];
    const attempt = (other: Located): EvaluationResult => {
      const run = (): EvaluationResult => judge(value, other, enclosing, shared);
      // Only a schema that combines others is worth caching. One with a discriminator cannot be, since its result
      // depends on the schemas that led to it.
      const { allOf, anyOf, oneOf, discriminator } = other.schema;
      return other.ref && (allOf ?? anyOf ?? oneOf) && !discriminator ? cached(shared, other.schema, run) : run();
    };
    const evaluation: Evaluation = {
      value,
      at,
      enclosing,
      schemas,
      direction,
      resolve,
      attempt,
      descend,
      faults: [],
      applied: [at],
    };
    const broken = brokenAssertion(value, schema);
    if (broken?.keyword === SLOW_PATTERN) throw new Undecided(mismatch(at, broken, [], value));
    if (broken) reject(evaluation, broken);
    judgeBranches(evaluation);
    judgeMembers(evaluation);
    const { faults, applied } = evaluation;
    return { faults: faults.length > 1 ? distinct(faults) : faults, applied };
  }

  /** It is the field that may be null or not, and not the schema that it refers to, which other fields share. */
  function judgeNull(at: Located): EvaluationResult {
    const { faults, applied } = judge(null, at, [], new Map());
    return { faults: faults.map((fault) => ({ ...fault, pointer: pointerOf(at) ?? fault.pointer })), applied };
  }

  /** Most values of a large reply end here. */
  function judgeScalar(value: Json, at: Located): EvaluationResult {
    at.plain ??= { type: soleTypeOf(at.schema), result: { faults: [], applied: [at] } };
    const isFine = at.plain.type === typeOf(value) || (!hasBranches(at.schema) && !brokenAssertion(value, at.schema));
    return isFine ? at.plain.result : judge(value, at, [], new Map());
  }

  function descend(value: Json, at: Located): EvaluationResult {
    visits += 1;
    if (value === null) return judgeNull(at);
    if (typeof value !== 'object') return judgeScalar(value, at);
    const known = results.get(value)?.get(at.schema);
    if (known) return known;
    const visitsBefore = visits;
    const result = judge(value, at, [], new Map());
    if (visits - visitsBefore >= COSTLY_VISITS) {
      cached(results, value, () => new Map()).set(at.schema, result);
      visits = visitsBefore;
    }
    return result;
  }

  return (value, at) => {
    try {
      return descend(value, at);
    } catch (error) {
      if (error instanceof Undecided) return { faults: [error.fault], applied: [at] };
      throw error;
    }
  };
}
