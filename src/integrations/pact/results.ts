import { randomUUID } from 'node:crypto';
import type { Result } from '../../model/index.js';

/** The part of a journal's result that says how an interaction, a hook or a state went. */
export type TestOutcome = Pick<Result, 'verdict' | 'reason' | 'blockedBy' | 'checks' | 'request' | 'reply'> &
  Partial<Pick<Result, 'warnings'>>;

/** Runs and times a test, and gives its result for the journal. */
export async function timedResult(
  identity: Pick<Result, 'suite' | 'key' | 'name' | 'folders' | 'role' | 'order'>,
  test: () => Promise<TestOutcome>,
): Promise<Result> {
  const startedAt = Date.now();
  const outcome = await test();
  const durationMs = Date.now() - startedAt;
  const defaults = { iteration: 0, warnings: [], cases: {}, inputs: [] };
  return { type: 'result', id: randomUUID(), ...identity, ...defaults, startedAt, durationMs, ...outcome };
}
