// The `access` table, with one entry for each actor and operation.
import { cached } from '../core/index.js';
import type { Operation } from '../openapi/index.js';
import { type AccessRow, type NamedActor, selectOperations } from '../overrides/index.js';
import type { Actors } from './actors.js';

export interface AccessEntry {
  row: AccessRow;
  /** Undefined for the default actor. */
  actor?: NamedActor;
  /** The row names the operation itself, not through a glob. */
  exact: boolean;
}

/** The last row for an actor and an operation counts, so a narrow row can follow a wide one. */
export function accessEntries(rows: AccessRow[], actors: Actors, all: Operation[]): Map<Operation, AccessEntry[]> {
  const table = new Map<Operation, Map<NamedActor | undefined, AccessEntry>>();
  for (const row of rows) {
    const named = row.actors.map((name) => actors.named(name, row));
    for (const [index, selector] of row.operation.entries()) {
      const { operations, exact } = selectOperations(selector, all, { place: row.placeOf('operation', index) });
      for (const operation of operations) {
        for (const actor of named) cached(table, operation, () => new Map()).set(actor, { row, actor, exact });
      }
    }
  }
  return new Map([...table].map(([operation, entries]) => [operation, [...entries.values()]]));
}
