import { join } from 'node:path';
import writeFileAtomic from 'write-file-atomic';
import { readStored, toLine } from './stored.js';

/** What a monitor must know after a restart, beside its history. */
export interface State {
  /** The number of the last run that was begun. */
  lastRun: number;
  /** The keys of what was failing at the last alert. */
  announced: string[];
  /** The alerts that the webhook has yet to take, the oldest first. */
  outbox: string[];
  undelivered: Undelivered[];
}

export interface Undelivered {
  run: number;
  reporters: string[];
  tries: number;
}

export async function openState(dir: string): Promise<{ state: State; damaged: number; save(): Promise<void> }> {
  const file = join(dir, 'state.json');
  const { entries, damaged } = await readStored<State>(
    file,
    ({ lastRun, announced, outbox, undelivered }) =>
      typeof lastRun === 'number' && [announced, outbox, undelivered].every(Array.isArray),
  );
  const state = entries[0] ?? { lastRun: 0, announced: [], outbox: [], undelivered: [] };
  return { state, damaged, save: () => writeFileAtomic(file, toLine(state)) };
}
