import type { StoredChanges, StoredRecord } from '../journal/index.js';
import type { RecordChanges } from '../model/index.js';

/** What a run has changed and not yet undone, oldest first. */
export class Leftovers {
  readonly #records: Map<string, StoredRecord>;

  /** `earlier` are those of other runs that this one takes over. */
  constructor(earlier: StoredRecord[] = []) {
    this.#records = new Map(earlier.map((record) => [record.id, record]));
  }

  /** Gives what has changed, with the children that went with their parents. */
  track(where: Pick<StoredRecord, 'suite' | 'server'>, changes: RecordChanges): StoredChanges {
    const made = (changes.made ?? []).map((record) => ({ ...where, ...record, givenUp: undefined }));
    for (const record of made) this.#records.set(record.id, record);

    const all = changes.gone?.length || changes.undoneSteps ? this.list() : [];
    // An earlier write of the same step, in another iteration or run, had a teardown of its own.
    const undone = (changes.undoneSteps ?? []).flatMap(
      (key) =>
        all.findLast(({ by, suite, undeletable }) => by === key && suite === where.suite && undeletable)?.id ?? [],
    );
    const removed = [...(changes.gone ?? []), ...undone];
    const isGone = ({ id, within = [] }: StoredRecord): boolean => [id, ...within].some((one) => removed.includes(one));
    const gone = all.filter(isGone).map(({ id }) => id);
    for (const id of gone) this.#records.delete(id);
    return { made, gone };
  }

  list(): StoredRecord[] {
    return [...this.#records.values()];
  }
}
