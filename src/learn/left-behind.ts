// What the rounds have left on the server, and which operations did.
import type { StoredRecord } from '../journal/index.js';
import type { HttpStep, Result } from '../model/index.js';
import { Leftovers } from '../run/index.js';
import { withLearnedKey } from './lost-keys.js';
import { isSuccess } from './observation.js';

/** A delete that is refused may yet be repaired, and each try of it leaves one more record until then. */
const MAX_LEFT = 5;

export class LeftBehind {
  /** For the Runner to keep. */
  leftovers = new Leftovers();
  /** By the id of a leftover, the request that has left it. */
  readonly #origins = new Map<string, Result>();
  readonly #untidy = new Set<string>();

  noteRound(results: Result[]): void {
    const succeeded = results.filter(isSuccess);
    for (const { operation } of succeeded) this.#untidy.delete(operation?.key ?? '');
    for (const { id, by } of this.leftovers.list().filter((record) => !this.#origins.has(record.id))) {
      const origin = results.find(({ key }) => key === by);
      if (origin) this.#origins.set(id, origin);
      if (origin?.operation && succeeded.includes(origin)) this.#untidy.add(origin.operation.key);
    }
  }

  /** Whether the operation's last success has left something. */
  isUntidy(operation: string): boolean {
    return this.#untidy.has(operation);
  }

  /** The operations that have left enough. For a write that cannot be undone, once is enough. */
  notToRepeat(): string[] {
    const left = new Map<string, number>();
    for (const { id, kind, uncertain } of this.leftovers.list()) {
      const operation = this.#origins.get(id)?.operation?.key;
      const weight = kind === 'write' && !uncertain ? MAX_LEFT : 1;
      if (operation) left.set(operation, (left.get(operation) ?? 0) + weight);
    }
    return [...left].filter(([, amount]) => amount >= MAX_LEFT).map(([operation]) => operation);
  }

  /** `creates` are the steps whose records' keys have been learned. */
  identifyAgain(creates: HttpStep[]): void {
    const identified = (record: StoredRecord): StoredRecord => {
      const { operation, reply } = this.#origins.get(record.id) ?? {};
      const step = creates.find((one) => one.operation === operation?.key);
      return reply && step ? withLearnedKey(record, reply, step) : record;
    };
    this.leftovers = new Leftovers(this.leftovers.list().map(identified));
  }
}
