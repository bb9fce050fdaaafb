// A hand-written collection knows nothing of the Setup and Teardown that waybill puts around it.
import { isBuilt } from '../../collection/index.js';
import { BASE_URL_VARIABLE, STATE_VARIABLE } from '../../runtime/index.js';
import { unsentResult } from '../results.js';
import { RunRecorder } from '../run-recorder.js';
import { type VariableScopes, stateOf } from '../scopes.js';
import type { PlayInLane } from './iteration.js';
import type { SuiteJob } from './jobs.js';

/**
 * Wraps `play` for one iteration. It blocks the collection's requests if Setup failed to capture a value,
 * and gives Teardown back the variables that their scripts have removed.
 */
export function guardHandWritten(
  play: PlayInLane,
  job: SuiteJob,
  iteration: number,
  recorder: RunRecorder,
): PlayInLane {
  if (isBuilt(job.collection)) return play;
  let afterSetup: VariableScopes | undefined;
  return async (lane, tests, scopes) => {
    const phase = tests[0]?.phase;
    if (phase === 'teardown') return play(lane, tests, afterSetup ? restoreScopes(scopes, afterSetup) : scopes);
    if (phase === 'setup') {
      const end = await play(lane, tests, scopes);
      afterSetup = end.scopes;
      return end;
    }
    afterSetup ??= scopes;
    const missing = stateOf(afterSetup).shared.captures.find(
      ({ value, skipReason }) => value === undefined && skipReason === undefined,
    );
    if (!missing || recorder.stopSignal.aborted) return play(lane, tests, scopes);
    // The requests would go out with the collection's own value, such as the id of somebody else's record.
    const reason = `"${missing.step}" gave no ${missing.variable}`;
    for (const test of tests) {
      recorder.record({
        ...unsentResult(test, iteration, { verdict: 'blocked', reason }, job),
        blockedBy: missing.step,
      });
    }
    return { scopes, endedEarly: false };
  };
}

/**
 * Scripts often end by clearing the environment, so this puts back what they removed. What they added or changed stays,
 * since a teardown may need it. Only the runtime's state and the base URL are always as Setup left them.
 */
function restoreScopes(scopes: VariableScopes, afterSetup: VariableScopes): VariableScopes {
  const restored = { ...scopes };
  for (const name of ['environment', 'collectionVariables', 'globals'] as const) {
    const before = [...afterSetup[name]];
    const pinned = before.filter(
      ([key]) => key === STATE_VARIABLE || (key === BASE_URL_VARIABLE && name === 'environment'),
    );
    restored[name] = new Map([...before, ...scopes[name], ...pinned]);
  }
  return restored;
}
