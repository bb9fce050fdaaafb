// The deliveries that a folder's journal still waits for. Each is noted before it begins, so that a kill loses none.
import { join } from 'node:path';
import { isObject } from '../../core/index.js';
import { DESTINATIONS, deliveryStatesIn } from '../../integrations/tms/index.js';
import { countResults, findRun } from '../../journal/index.js';
import type { PendingDelivery } from '../undelivered.js';
import { readNote, writeNote } from './notes.js';

export const PENDING_FILE = 'waybill-pending.json';

export function pendingIn(dir: string): PendingDelivery[] {
  const run = findRun(dir);
  if (!run) return [];
  const note = readNote(join(dir, PENDING_FILE));
  if (note.run !== run.id || !Array.isArray(note.pending)) return inferPending(dir, run.id);
  return note.pending.filter((one) => isObject(one) && typeof one.to === 'string') as unknown as PendingDelivery[];
}

export function addPending(dir: string, deliveries: PendingDelivery[]): void {
  if (deliveries.length === 0) return;
  const others = pendingIn(dir).filter((old) => !deliveries.some(({ to }) => isFor(old, to)));
  savePending(dir, [...others, ...deliveries]);
}

export function removePending(dir: string, to: string): void {
  const pending = pendingIn(dir);
  const others = pending.filter((one) => !isFor(one, to));
  if (others.length < pending.length) savePending(dir, others);
}

function savePending(dir: string, pending: PendingDelivery[]): void {
  writeNote(join(dir, PENDING_FILE), { run: findRun(dir)?.id, pending });
}

/** A delivery's state knows its destination's name only in lower case. */
function isFor(delivery: PendingDelivery, to: string): boolean {
  return delivery.to.toLowerCase() === to.toLowerCase();
}

/** Earlier releases wrote no note, so only the states of the deliveries that they began can tell. */
function inferPending(dir: string, runId: string): PendingDelivery[] {
  const open = deliveryStatesIn(dir).filter(({ state }) => state.journal === runId && !state.completed);
  const total = open.length > 0 ? (countResults(dir) ?? Infinity) : 0;
  return open
    .filter(({ state }) => state.sent.length < total)
    .map(({ name }) => {
      const isBuiltIn = DESTINATIONS.some(([builtIn]) => builtIn === name);
      return { to: name, args: isBuiltIn ? ['-r', name] : undefined };
    });
}
