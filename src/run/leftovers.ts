import type { RunEnd } from '../journal/index.js';
import type { CreatedRecord } from '../model/index.js';
import { recordKey } from '../runtime/index.js';

/** The record that one request created, or the one that it deleted. */
export interface RecordChange {
  created?: CreatedRecord;
  removed?: CreatedRecord;
}

/** What a run has created and not yet deleted. */
export class Leftovers {
  readonly #records = new Map<string | symbol, RunEnd['leftovers'][number]>();

  track(suite: string, { created, removed }: RecordChange): void {
    if (removed) this.#records.delete(keyOf(suite, removed));
    if (created) this.#records.set(keyOf(suite, created), { ...created, suite });
  }

  list(): RunEnd['leftovers'] {
    return [...this.#records.values()];
  }
}

/** Records without an identity are all different, and none can be deleted. */
function keyOf(suite: string, record: CreatedRecord): string | symbol {
  return Object.keys(record.identity).length > 0 ? suite + recordKey(record) : Symbol(record.resource);
}
