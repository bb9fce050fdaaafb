import type { Json } from '../core/index.js';
import { SLOW_PATTERN } from './assertions.js';
import { asSchema } from './evaluation.js';
import { createJudge } from './judge.js';
import type { Direction, Mismatch, Schema, Schemas } from './types.js';
import { findUndeclared } from './undeclared.js';

export interface Validator {
  /** Every wrong place in a value, once, up to 100 of them. */
  validate(value: Json, schema: Schema, direction: Direction): Mismatch[];
  /** Validates a reply, and lists the fields that its schema does not declare: in a list, once for each type. */
  inspect(reply: Json, schema: Schema): { faults: Mismatch[]; undeclared: Mismatch[] };
}

/** A value that exhausts the stack was not checked, so it must not pass. */
function withinStack(check: () => Mismatch[]): Mismatch[] {
  try {
    return check();
  } catch (error) {
    if ((error as Error).name !== 'RangeError') throw error;
    return [{ keys: [], keyword: 'depth', expected: 'a value that can be checked', actual: 'nested too deeply' }];
  }
}

export function createValidator(schemas: Schemas): Validator {
  return {
    validate: (value, schema, direction) =>
      withinStack(() => createJudge(schemas, direction, schema)(value, { schema: asSchema(schema) }).faults),
    inspect(reply, schema) {
      // The judge remembers its results, so the second walk judges little again.
      const judge = createJudge(schemas, 'reply', schema);
      const root = { schema: asSchema(schema) };
      const faults = withinStack(() => judge(reply, root).faults);
      if (faults[0]?.keyword === SLOW_PATTERN) return { faults, undeclared: [] };
      return { faults, undeclared: withinStack(() => findUndeclared(judge, reply, root)) };
    },
  };
}
