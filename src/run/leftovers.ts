import type { RunEnd } from '../journal/types.js';
import type { CreatedRecord, Note } from '../sandbox/protocol.js';
import { recordKey } from '../sandbox/state.js';

/** What a run has created and not yet deleted. */
export class Leftovers {
  readonly #records = new Map<string | symbol, RunEnd['leftovers'][number]>();

  track(suite: string, { created, removed }: Pick<Note, 'created' | 'removed'>): void {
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
