import { ServiceError } from '../../core/index.js';
import type { Refusals } from './destination.js';

/** After so many equal refusals in a row, the fault is more likely the run's than each result's. */
const SUSPICIOUS_STREAK = 10;

export function isBadRequest(error: unknown): error is ServiceError {
  return error instanceof ServiceError && (error.status === 400 || error.status === 422);
}

interface Sender<Item> {
  batchSize: number;
  send(batch: Item[]): Promise<Refusals | void>;
  onStored(items: Item[]): Promise<void>;
  onRefused(item: Item, reason: string): void;
}

/** Sends in order. A refused batch is halved until the items at fault stand alone, so that the others arrive. */
export async function sendInBatches<Item extends { id: string }>(
  items: Iterable<Item>,
  { batchSize, send, onStored, onRefused }: Sender<Item>,
): Promise<void> {
  let streak = { reason: '', length: 0 };

  async function trySend(batch: Item[]): Promise<ServiceError | undefined> {
    let refusals: Refusals | void;
    try {
      refusals = await send(batch);
    } catch (error) {
      if (isBadRequest(error) || (error instanceof ServiceError && error.status === 413)) return error;
      throw error;
    }
    streak = { reason: '', length: 0 };
    const reasons = refusals instanceof Map ? refusals : new Map<string, string>();
    for (const item of batch) if (reasons.has(item.id)) onRefused(item, reasons.get(item.id) ?? '');
    await onStored(batch.filter(({ id }) => !reasons.has(id)));
    return undefined;
  }

  async function sendOrSplit(batch: Item[]): Promise<void> {
    const error = batch.length > 0 ? await trySend(batch) : undefined;
    if (!error) return;
    const refuse = (): void => batch.forEach((item) => onRefused(item, error.message));
    if (batch.length === 1) {
      streak = { reason: error.message, length: streak.reason === error.message ? streak.length + 1 : 1 };
      return refuse();
    }
    if (streak.length >= SUSPICIOUS_STREAK && streak.reason === error.message) {
      // Send the last item alone. If that is refused too, assume that the run takes nothing, and stop halving.
      const isLastRefused = await trySend(batch.slice(-1));
      return isLastRefused ? refuse() : sendOrSplit(batch.slice(0, -1));
    }
    const half = Math.ceil(batch.length / 2);
    if (error.status === 413) batchSize = Math.min(batchSize, half);
    await sendOrSplit(batch.slice(0, half));
    await sendOrSplit(batch.slice(half));
  }

  const waiting: Item[] = [];
  for (const item of items) {
    waiting.push(item);
    if (waiting.length >= batchSize) await sendOrSplit(waiting.splice(0));
  }
  await sendOrSplit(waiting);
}
