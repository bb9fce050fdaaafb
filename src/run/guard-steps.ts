// A hand-written collection knows nothing of the steps around it: not that one has failed, nor what they will need.
import { isBuilt } from '../collection/index.js';
import { BASE_URL_VARIABLE, SETUP_FOLDER, STATE_VARIABLE, TEARDOWN_FOLDER } from '../runtime/index.js';
import { unsentResult } from './attempt.js';
import type { Lanes } from './iteration.js';
import type { Job } from './jobs.js';
import type { Ledger } from './ledger.js';
import { type Memory, stateOf } from './memory.js';

/** The work of one iteration, with a hand-written collection and the steps around it kept from harming each other. */
export function guardSteps(work: Lanes['work'], job: Job, iteration: number, ledger: Ledger): Lanes['work'] {
  if (isBuilt(job.collection)) return work;
  let prepared: Memory | undefined;
  return async (lane, tests, memory) => {
    const frame = tests[0]?.frame;
    if (frame === TEARDOWN_FOLDER) return work(lane, tests, prepared ? restored(memory, prepared) : memory);
    if (frame === SETUP_FOLDER) {
      const end = await work(lane, tests, memory);
      prepared = end.memory;
      return end;
    }
    prepared ??= memory;
    // Its requests would go out with the collection's own value, such as the id of somebody else's record.
    const gap = stateOf(prepared).shared.find(({ value, excuse }) => value === undefined && excuse === undefined);
    if (!gap || ledger.stop.aborted) return work(lane, tests, memory);
    const blocked = { verdict: 'blocked', reason: `"${gap.step}" gave no ${gap.variable}` } as const;
    for (const test of tests) ledger.record({ ...unsentResult(test, iteration, blocked, job), blockedBy: gap.step });
    return { memory, isCut: false };
  };
}

/** Scripts often end by clearing the environment. What they have added stays, for a teardown may need it. */
function restored(memory: Memory, prepared: Memory): Memory {
  const scopes = (['environment', 'collectionVariables', 'globals'] as const).map((scope) => {
    const before = [...prepared[scope]];
    const pinned = before.filter(
      ([key]) => key === STATE_VARIABLE || (key === BASE_URL_VARIABLE && scope === 'environment'),
    );
    return [scope, new Map([...before, ...memory[scope], ...pinned])];
  });
  return { ...memory, ...Object.fromEntries(scopes) };
}
