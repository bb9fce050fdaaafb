// A `setNextRequest` to a name that does not exist ends Newman's run without a word, and the run is green.
import type { EventEmitter } from 'node:events';
import { didYouMean } from '../core/index.js';
import { type Execution, listen } from './events.js';
import type { Recorder } from './recorder.js';
import type { Test } from './tests.js';

/** How people ask for the end. */
const ON_PURPOSE = /^(null|undefined|)$/;

export function warnOfDeadEnds(emitter: EventEmitter, recorder: Recorder, tests: () => Test[]): void {
  let before: Execution[] = [];
  listen(emitter, 'prerequest', ({ executions }) => (before = executions));
  listen(emitter, 'test', ({ executions }) => {
    const jumps = [...before, ...executions].map(({ result }) => result?.return ?? {});
    const target = String(jumps.findLast((jump) => 'nextRequest' in jump)?.nextRequest);
    if (ON_PURPOSE.test(target) || tests().some(({ item }) => item.id === target || item.name === target)) return;
    const names = tests().map(({ name }) => name);
    const actual = `setNextRequest found no request named "${target}", so it ended the run.`;
    const hint = didYouMean(target, names);
    recorder.warn({
      side: 'request',
      part: 'script',
      expected: 'a request',
      actual: hint ? `${actual} ${hint}` : actual,
    });
  });
}
