// Newman's own bail and abort end a run on the spot, which would leave on the server all that it created.
// So the run goes on, and the scripts of a request that must not be sent are swapped for one that skips it.
import type { EventEmitter } from 'node:events';
import { type ScriptEvent, stepOf } from '../collection/index.js';
import { COMMAND_VARIABLE, SKIP_VARIABLE } from '../runtime/index.js';
import { type Run, listen } from './events.js';
import type { Desk, LaneSpec } from './lane-types.js';
import { sleep } from './pace.js';
import type { Recorder } from './recorder.js';
import { type Test, isClearing } from './tests.js';

const SKIP = 'pm.execution.skipRequest();';
const READING_METHOD = /^(GET|HEAD|OPTIONS|TRACE|QUERY)$/i;

/** The stint in hand. */
export interface Course {
  /** In the order of Newman's own list. */
  tests: Test[];
  desk: Desk;
  position: number;
}

/** Holds requests back: for a stop, for --read-only, for --rate, between two tries, and while a command runs. */
export function steer(
  emitter: EventEmitter,
  run: Run,
  recorder: Recorder,
  rules: LaneSpec['rules'],
  course: () => Course,
): void {
  function passOver(events: ScriptEvent[], ...lines: string[]): void {
    recorder.discard();
    events.splice(0, events.length, scriptOf(...lines, SKIP));
  }

  listen(emitter, 'beforePrerequest', ({ events, cursor: { position } }) => {
    const { tests, desk } = Object.assign(course(), { position });
    const test = tests[position] as Test;
    // A command that has run must still give its result.
    if (run.state._variables.get(COMMAND_VARIABLE)) return;
    if (desk.stop.aborted && !isClearing(test)) {
      const next = nextClearing(tests, position);
      passOver(events, `pm.execution.setNextRequest(${JSON.stringify(tests[next]?.item.id ?? null)});`);
      for (let left = position; left < next; left++) desk.skip(left);
      course().position = next;
    } else if (rules.readOnly && isWrite(test)) {
      const refusal = 'it writes, and the run is --read-only';
      if (stepOf(test.item)) {
        // A step skips itself, which excuses those that need its values. The last script is for one that was edited.
        events.unshift(scriptOf(`pm.variables.set('${SKIP_VARIABLE}', ${JSON.stringify(refusal)});`));
        events.push(scriptOf(SKIP));
      } else {
        passOver(events);
        desk.skip(position, refusal);
      }
    }
  });

  listen(emitter, 'prerequest', () => {
    const { key, command: variables } = recorder.note() ?? {};
    if (key === undefined || !variables) return;
    run.pause(async () => {
      run.state._variables.set(COMMAND_VARIABLE, JSON.stringify(await course().desk.command(key, variables)));
      run.resume();
    });
  });

  listen(emitter, 'test', () => {
    const waitMs = recorder.note()?.waitMs;
    if (waitMs) run.pause(() => void sleep(waitMs, stopOf(course())).then(() => run.resume()));
  });

  if (rules.rate !== undefined) takeTurns(emitter, run, recorder, course);
}

/** Where a run that has stopped goes on: at the clearing of the folder that it is in, or else at the end. */
function nextClearing(tests: Test[], position: number): number {
  const folder = tests[position]?.parents[0];
  const next = tests.findIndex((test, index) => index > position && test.parents[0] === folder && isClearing(test));
  return next >= 0 && tests[position - 1]?.parents[0] === folder ? next : tests.length;
}

/** What may cut the request in hand short. */
function stopOf({ tests, position, desk }: Course): AbortSignal | undefined {
  return isClearing(tests[position] as Test) ? undefined : desk.stop;
}

/** Newman makes a requester just before it sends, for a script's own requests and for repeats too. */
function takeTurns(emitter: EventEmitter, run: Run, recorder: Recorder, course: () => Course): void {
  const create = run.requester.create.bind(run.requester);
  let isWithdrawn = false;
  run.requester.create = async (trace, send) => {
    const { desk, position } = course();
    // A script that is under way gets its reply, so that a stop fails no test.
    const mayDrop = trace.source === 'collection' && stopOf(course()) !== undefined;
    if (await desk.turn(mayDrop)) return create(trace, send);
    recorder.discard();
    desk.skip(position);
    isWithdrawn = true;
    send(new Error('the run has stopped'));
  };
  listen(emitter, 'beforeTest', ({ events }) => {
    if (isWithdrawn) events.length = 0;
    isWithdrawn = false;
  });
}

/** The user's own steps in Setup and Teardown do not count, nor does a clean-up, which deletes only what they created. */
function isWrite({ key, role, frame, operation, item: { request } }: Test): boolean {
  const method = (typeof request === 'object' && request?.method) || 'GET';
  // The plan keys a setup step of its own by the operation, and one of the user's by its name.
  const isInferred =
    role === 'test' || !frame || (operation !== undefined && key.replace(/ #\d+$/, '') === `setup: ${operation.key}`);
  return isInferred && !READING_METHOD.test(method);
}

function scriptOf(...exec: string[]): ScriptEvent {
  return { listen: 'prerequest', script: { type: 'text/javascript', exec } };
}
