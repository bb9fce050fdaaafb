// Holds requests back: after a stop, for --read-only and --reversible, for --rate, between two tries, and while a
// command runs.
// Newman's own bail and abort end a run on the spot, which would leave on the server all that it created.
// So the run goes on, and the scripts of a request that must not be sent are swapped for one that skips it.
import type { EventEmitter } from 'node:events';
import { type ScriptEvent, sendsWrite } from '../../collection/index.js';
import { COMMAND_VARIABLE, SKIP_VARIABLE } from '../../runtime/index.js';
import type { LaneHost, LaneSpec } from '../lane.js';
import { unsentResult } from '../results.js';
import { sleep } from '../sleep.js';
import { type Test, isFolderTeardown, isHeldByReadOnly } from '../tests.js';
import type { CurrentRequest } from './collect.js';
import { type NewmanRun, listen } from './internals.js';
import { hostScript } from './scripts/index.js';
import type { PausedNewman } from './start.js';

const SKIP_SCRIPT = hostScript('prerequest', ({ pm }) => pm.execution?.skipRequest?.());
const READ_ONLY_REASON = 'it writes, and the run is --read-only';
const REVERSIBLE_REASON = 'the run is --reversible, and the collection does not show that it can undo this write';

/** The batch that a lane is playing. */
export interface ActiveBatch {
  /** In the order of Newman's own list. */
  tests: Test[];
  /** The index in `tests` that the lane has reached. */
  position: number;
  host: LaneHost;
  bail: boolean;
  stop: AbortController;
}

export function controlFlow(
  { emitter, run }: PausedNewman,
  current: CurrentRequest,
  spec: LaneSpec,
  active: () => ActiveBatch,
): void {
  function skipRequest(events: ScriptEvent[], ...before: ScriptEvent[]): void {
    current.discard();
    events.splice(0, events.length, ...before, SKIP_SCRIPT);
  }

  function skipToTeardown(events: ScriptEvent[], batch: ActiveBatch): void {
    const { tests, position, host } = batch;
    const next = positionAfterStop(tests, position);
    const jump = hostScript('prerequest', ({ pm }) => pm.execution?.setNextRequest?.(tests[next]?.item.id ?? null));
    skipRequest(events, jump);
    for (let skipped = position; skipped < next; skipped++) host.skip(skipped);
    batch.position = next;
  }

  function skipWrite(events: ScriptEvent[], test: Test, iteration: number, reason: string): void {
    if (test.step) {
      // A step skips itself, so that the steps that need its values are skipped too, and not blocked.
      events.unshift(hostScript('prerequest', ({ pm }) => pm.variables.set(SKIP_VARIABLE, reason)));
      // This is for a step whose script was edited and no longer does that.
      events.push(SKIP_SCRIPT);
      return;
    }
    skipRequest(events);
    const suite = { name: spec.suite.name, rows: spec.newman.iterationData };
    active().host.record(unsentResult(test, iteration, { verdict: 'skipped', reason }, suite));
  }

  listen(emitter, 'beforePrerequest', ({ events, cursor }) => {
    const batch = active();
    batch.position = cursor.position;
    const test = batch.tests[cursor.position] as Test;
    // A command that has run must still give its result.
    if (run.state._variables.get(COMMAND_VARIABLE)) return;
    if (stopSignalOf(batch)?.aborted) skipToTeardown(events, batch);
    else if (spec.readOnly && isHeldByReadOnly(test)) skipWrite(events, test, cursor.iteration, READ_ONLY_REASON);
    else if (spec.suite.reversible && isIrreversible(test))
      skipWrite(events, test, cursor.iteration, REVERSIBLE_REASON);
  });

  listen(emitter, 'prerequest', () => {
    const { key, command: variables } = current.report() ?? {};
    if (key === undefined || !variables) return;
    run.pause(async () => {
      const end = await active().host.runCommand(key, variables);
      run.state._variables.set(COMMAND_VARIABLE, JSON.stringify(end));
      run.resume();
    });
  });

  listen(emitter, 'test', () => {
    const waitMs = current.report()?.waitMs;
    if (!waitMs) return;
    run.pause(async () => {
      await sleep(waitMs, stopSignalOf(active()));
      run.resume();
    });
  });

  if (spec.isRateLimited) limitRate(emitter, run, current, active);
}

/** After a stop, a folder that has begun goes on at its teardown. Otherwise the batch ends. */
function positionAfterStop(tests: Test[], position: number): number {
  const isInFolder = (test?: Test): boolean => test?.parents[0] === tests[position]?.parents[0];
  const teardown = tests.findIndex((test, index) => index > position && isInFolder(test) && isFolderTeardown(test));
  const hasBegun = isInFolder(tests[position - 1]);
  return hasBegun && teardown >= 0 ? teardown : tests.length;
}

/** The signal that stops the current request. A folder's teardown has none. */
function stopSignalOf({ tests, position, stop }: ActiveBatch): AbortSignal | undefined {
  return isFolderTeardown(tests[position] as Test) ? undefined : stop.signal;
}

/** Waits in `requester.create`, which Newman calls just before it sends: for repeats and a script's requests too. */
function limitRate(emitter: EventEmitter, run: NewmanRun, current: CurrentRequest, active: () => ActiveBatch): void {
  const create = run.requester.create.bind(run.requester);
  let wasCancelled = false;
  run.requester.create = async (trace, send) => {
    const { host, position } = active();
    // A script's own request is never cancelled, since the script would then fail its test.
    const cancellable = trace.source === 'collection' && stopSignalOf(active()) !== undefined;
    if ((await host.waitForRateLimit({ cancellable })) === 'send') return create(trace, send);
    current.discard();
    host.skip(position);
    wasCancelled = true;
    send(new Error('the run has stopped'));
  };
  listen(emitter, 'beforeTest', ({ events }) => {
    if (wasCancelled) events.length = 0;
    wasCancelled = false;
  });
}

/** A request that was edited into a write, and one from another hand or an earlier release, has no such mark. */
function isIrreversible({ step, item }: Test): boolean {
  if (step?.reversible || step?.origin === 'user' || step?.kind === 'cleanup') return false;
  return step?.writes || sendsWrite(item);
}
