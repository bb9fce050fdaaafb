// Newman sends a request whatever became of its pre-request scripts. A step would then go out as it is written: with
// `{{id}}` in its URL, without credentials, and also if it was to be skipped.
import { type Item, scriptText } from '../../collection/index.js';
import { NOTE_VARIABLE } from '../../runtime/index.js';
import type { Test } from '../tests.js';
import type { CurrentRequest } from './collect.js';
import { type NewmanError, listen } from './internals.js';
import { CUT_OFF } from './scripts/index.js';
import type { PausedNewman } from './start.js';
import { markUncaptured } from './uncaptured.js';

const NOT_PREPARED =
  'its pre-request script did not finish waybill.prepare; undo the edit, or build the collection again';

/** Holds back each request whose preparation did not finish. `onHeld` must give it its result. */
export function holdUnprepared(
  { emitter, run }: PausedNewman,
  current: CurrentRequest,
  testAt: (position: number) => Test,
  onHeld: (test: Test, iteration: number, reason: string) => void,
): void {
  let test: Test;
  let iteration: number;
  let errors: NewmanError[] = [];
  let wasHeld = false;
  listen(emitter, 'beforeItem', ({ cursor }) => {
    test = testAt(cursor.position);
    iteration = cursor.iteration;
    errors = [];
    wasHeld = false;
    // The report of an earlier try at the same request must not pass for that of this one.
    run.state._variables.unset(NOTE_VARIABLE);
  });
  listen(emitter, 'script', (_, error) => error && errors.push(error));
  listen(emitter, 'exception', ({ error }) => errors.push(error));

  function findFault(): string | undefined {
    const { step, item } = test;
    const report = current.report();
    const isStep = step !== undefined || report?.key !== undefined || callsJudge(item);
    // As in Newman, a hand-written request is still sent after its script has thrown.
    const error = errors.find(({ code }) => isStep || code === CUT_OFF);
    if (error) return `a pre-request script failed (${describeError(error)})`;
    return isStep && report?.outcome !== 'sent' ? NOT_PREPARED : undefined;
  }

  const create = run.requester.create.bind(run.requester);
  run.requester.create = (trace, send) => {
    const fault = trace.source === 'collection' ? findFault() : undefined;
    if (fault === undefined) return create(trace, send);
    wasHeld = true;
    current.discard();
    onHeld(test, iteration, `it was not sent, since ${fault}`);
    send(new Error(fault));
  };
  listen(emitter, 'beforeTest', ({ events }) => {
    if (wasHeld) events.length = 0;
  });
  listen(emitter, 'test', () => {
    const report = current.report();
    const wasNotJudged = report?.outcome === 'sent' && !report.checks;
    if (wasHeld || wasNotJudged) markUncaptured(run, test);
  });
}

/** Tells a step that has lost its pre-request script, and with it its manifest. */
function callsJudge({ event = [] }: Item): boolean {
  return event.some((script) => /^\s*waybill\.judge\(/m.test(scriptText(script)));
}

function describeError({ name = 'Error', message }: NewmanError): string {
  return `${name}: ${message}`;
}
