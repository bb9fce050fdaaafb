import type { Operation } from '../../openapi/index.js';
import type { Schema, Schemas } from '../../schema/index.js';
import { type Difference, type Note, type Subject, mapSides, notingInto } from '../difference.js';
import { type Comparer, type Comparison, type Notation, rootPart } from '../schemas/index.js';
import type { Sides, Use } from '../types.js';

type Where = Omit<Use, 'operation' | 'operationId'>;

/** What the comparisons of all operations share. */
export interface Findings {
  schemas: Sides<Schemas>;
  compare: Comparer;
  add(found: Difference | Comparison, use: Use): void;
}

/** What the comparison of one operation has to work with. */
export interface OperationScope<T = Operation> {
  operations: Sides<T>;
  schemas: Sides<Schemas>;
  /** Goes to one part of the operation, which is called `label`. */
  at(use: Where, label: string): PartScope;
}

export interface PartScope {
  use: Use;
  note: Note;
  /** Something of this part, by where each spec writes it. A spec that lacks it gives nothing, and its `holders` stand in. */
  subject(pointers: Sides<string | undefined>, holders?: Sides<string>): Subject;
  compareSchemas(schemas: Sides<Schema>, pointers: Sides<string>, notation: Notation): void;
  schemas: Sides<Schemas>;
}

export function useOf({ key, id }: Pick<Operation, 'key' | 'id'>, where: Where = { part: 'operation' }): Use {
  return { operation: key, ...(id !== undefined && { operationId: id }), ...where };
}

export function scopeOf<T extends Pick<Operation, 'key' | 'id' | 'pointer'>>(
  operations: Sides<T>,
  { schemas, compare, add }: Findings,
): OperationScope<T> {
  const { key } = operations.before;
  const ownPointers = mapSides(operations, ({ pointer }) => pointer);

  function at(where: Where, label: string): PartScope {
    const use = useOf(operations.before, where);
    const direction = where.direction ?? 'request';
    /** What is written outside the operation may serve others too, so it is not named after this one. */
    const isShared = (pointer: string | undefined, side: keyof Sides<string>): pointer is string =>
      pointer !== undefined && !`${pointer}/`.startsWith(`${ownPointers[side]}/`);
    const ownName = `${key} ${label}`.trim();

    function subject(written: Sides<string | undefined>, holders = ownPointers): Subject {
      const pointers = mapSides(written, (pointer, side) => pointer ?? holders[side]);
      const places = [written.before, written.after];
      const shared = mapSides(written, (pointer, side) => pointer === undefined || isShared(pointer, side));
      if (!shared.before || !shared.after) return { at: ownName, owner: key, pointers };
      return { at: label, owner: label, pointers, sharedAs: places.join(' ') };
    }

    return {
      use,
      schemas,
      subject,
      note: notingInto((difference) => add(difference, use), direction),
      compareSchemas(pair, pointers, notation) {
        const [owner, path] = isShared(pointers.before, 'before') ? [label, ''] : [key, ` ${label}`];
        const comparison = compare(
          mapSides(pair, (schema, side) => rootPart(schema, owner, pointers[side], path)),
          direction,
          notation,
        );
        if (comparison) add(comparison, use);
      },
    };
  }
  return { operations, schemas, at };
}

/** Things of the two sides that have the same key, and each of the others alone. */
export function paired<T>(
  things: Sides<T[]>,
  keyOf: (thing: T, side: keyof Sides<T>) => string,
): Sides<T | undefined>[] {
  const before = new Map(things.before.map((one) => [keyOf(one, 'before'), one]));
  const after = new Map(things.after.map((one) => [keyOf(one, 'after'), one]));
  return [...new Set([...before.keys(), ...after.keys()])].map((key) => ({
    before: before.get(key),
    after: after.get(key),
  }));
}
