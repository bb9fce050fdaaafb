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
  /** All that the rounds have made, oldest first, also if it is gone. */
  readonly #made = new Map<string, StoredRecord>();
  /** By the id of a record, the request that has made it. */
  readonly #origins = new Map<string, Result>();
  readonly #untidy = new Set<string>();

  /** `made` has each state of each record that the round has noted. */
  noteRound(results: Result[], made: StoredRecord[]): void {
    const succeeded = results.filter(isSuccess);
    for (const { operation } of succeeded) this.#untidy.delete(operation?.key ?? '');
    for (const record of made) {
      this.#made.set(record.id, record);
      const origin = this.#origins.get(record.id) ?? results.find(({ key }) => key === record.by);
      if (origin) this.#origins.set(record.id, origin);
    }
    for (const { id } of this.leftovers.list()) {
      const origin = this.#origins.get(id);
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

  /** The resources of what is left, and of all that these operations have made. */
  resourcesWith(operations: string[]): string[] {
    const isTheirs = ({ id }: StoredRecord): boolean =>
      operations.includes(this.#origins.get(id)?.operation?.key ?? '');
    const records = [...this.leftovers.list(), ...[...this.#made.values()].filter(isTheirs)];
    return [...new Set(records.map(({ resource }) => resource))];
  }

  /**
   * `creates` are the steps whose records' keys have been learned. A record that was struck off is left too if its
   * delete went by another key, since a server may answer 2xx to any.
   */
  identifyAgain(creates: HttpStep[]): void {
    const left = new Map(this.leftovers.list().map((record) => [record.id, record]));
    for (const record of this.#made.values()) {
      const { operation, reply } = this.#origins.get(record.id) ?? {};
      const step = creates.find((one) => one.operation === operation?.key);
      const hasGoneWithParent = record.within?.some((id) => !left.has(id));
      const identified = reply && step && !hasGoneWithParent && withLearnedKey(record, reply, step);
      if (identified) left.set(record.id, identified);
    }
    this.leftovers = new Leftovers([...left.values()]);
  }
}
