import { isDeepStrictEqual } from 'node:util';
import { type Result, isFailure } from '../../model/index.js';
import { LANE_VARIABLE, STATE_VARIABLE } from '../../runtime/index.js';
import type { Lane, LaneSpec } from '../lane.js';
import { unsentResult } from '../results.js';
import { type VariableScopes, copyChanges } from '../scopes.js';
import { type Test, itemsOf } from '../tests.js';
import { trackChanges } from './changes.js';
import { collectResults } from './collect.js';
import { warnOfDeadEnds } from './dead-ends.js';
import { type ActiveBatch, controlFlow } from './flow-control.js';
import { sendHeaders } from './headers.js';
import { type NewmanRun, listen } from './internals.js';
import { type PlaceBatch, type Places, createPlaces, placeScripts } from './scripts/index.js';
import { type PausedNewman, startNewman } from './start.js';
import { holdUnprepared } from './unprepared.js';

/** Each of our scopes, with Newman's name for it. */
const SCOPES = [
  ['local', '_variables'],
  ['environment', 'environment'],
  ['collectionVariables', 'collectionVariables'],
  ['globals', 'globals'],
] as const;

export interface LocalLane extends Lane {
  places: Places;
}

/** A lane on this thread. Its scripts run in the same places as those of `neighbour`, if there is one. */
export function openLocalLane(spec: LaneSpec, neighbour?: LocalLane): LocalLane {
  let active: ActiveBatch;
  const places = neighbour?.places ?? createPlaces(spec);
  const started = startNewman(spec.suite, spec.newman).then((newman) => ({
    ...newman,
    placeBatch: addListeners(newman, spec, places, () => active),
  }));
  return {
    ready: started.then(({ run }) => readScopes(run)),
    places,
    async play({ tests, iteration, scopes, bail }, host) {
      active = { tests, bail, host, position: 0, stop: new AbortController() };
      const { run, play, placeBatch } = await started;
      const onHost = await placeBatch(tests);
      loadScopes(run, scopes);
      await play(itemsOf(tests, onHost), iteration);
      return { scopes: readScopes(run), endedEarly: active.position < tests.length - 1 };
    },
    stop: () => active.stop.abort(),
    close() {
      started.then(({ run }) => run.abort()).catch(() => undefined);
    },
  };
}

function addListeners(newman: PausedNewman, spec: LaneSpec, places: Places, active: () => ActiveBatch): PlaceBatch {
  const { emitter, run, crash } = newman;
  const testAt = (position: number): Test => active().tests[position] as Test;
  let savedState: unknown;
  listen(emitter, 'item', () => {
    const state = run.state.collectionVariables.get(STATE_VARIABLE);
    if (state === savedState) return;
    savedState = state;
    active().host.saveState(state);
  });
  function record(result: Result): void {
    const { host, bail, stop } = active();
    host.record(result);
    if (bail && isFailure(result)) stop.abort();
  }
  const suite = { name: spec.suite.name, headers: spec.suite.headers, rows: spec.newman.iterationData };
  const current = collectResults(emitter, {
    suite,
    testOf: ({ cursor }) => testAt(cursor.position),
    listener: {
      addSecret: (secret) => active().host.addSecret(secret),
      learn: (exchange) => active().host.learn(exchange),
      record,
    },
  });
  trackChanges(emitter, current, (changes) => active().host.track(changes), run);
  const placeBatch = placeScripts(emitter, { run, crash, timeoutMs: spec.newman.timeoutScript }, spec, places);
  sendHeaders(emitter, run, current, testAt, spec.suite.headers ?? {});
  warnOfDeadEnds(emitter, current, () => active().tests);
  controlFlow(newman, current, spec, active);
  holdUnprepared(newman, current, testAt, (test, iteration, reason) =>
    record(unsentResult(test, iteration, { verdict: 'errored', reason }, suite)),
  );
  return placeBatch;
}

function readScopes({ state, options }: NewmanRun): VariableScopes {
  const scopes = SCOPES.map(([name, newmanName]) => {
    const variables = state[newmanName].values.all().filter(({ key, disabled }) => !disabled && key !== LANE_VARIABLE);
    return [name, new Map(variables.map(({ key, value }) => [key, value]))];
  });
  const cookies = new Map<string, unknown>();
  // Sending a cookie updates `lastAccessed`, which must not count as a change.
  for (const { lastAccessed: _, ...cookie } of options.requester.cookieJar.serializeSync().cookies) {
    cookies.set([cookie.domain, cookie.path, cookie.key].join(';'), cookie);
  }
  return { ...Object.fromEntries(scopes), cookies };
}

function loadScopes(run: NewmanRun, wanted: VariableScopes): void {
  const present = readScopes(run);
  for (const [name, newmanName] of SCOPES) {
    const scope = run.state[newmanName];
    copyChanges(present[name], wanted[name], {
      set: (key, value) => scope.set(key, value),
      delete: (key) => scope.unset(key),
    });
  }
  if (isDeepStrictEqual(present.cookies, wanted.cookies)) return;
  const { cookieJar } = run.options.requester;
  cookieJar.removeAllCookiesSync();
  cookieJar._importCookiesSync({ cookies: [...wanted.cookies.values()] });
}
