// A `setNextRequest` to a name that does not exist ends Newman's run silently, and the run passes.
import type { EventEmitter } from 'node:events';
import { didYouMean } from '../../core/index.js';
import type { Test } from '../tests.js';
import type { CurrentRequest } from './collect.js';
import { type ScriptExecution, listen } from './internals.js';

/** The targets with which a script ends the run on purpose. */
const ON_PURPOSE = /^(null|undefined|)$/;

export function warnOfDeadEnds(emitter: EventEmitter, current: CurrentRequest, tests: () => Test[]): void {
  let before: ScriptExecution[] = [];
  listen(emitter, 'prerequest', ({ executions }) => {
    before = executions;
  });
  listen(emitter, 'test', ({ executions }) => {
    const jumps = [...before, ...executions].map(({ result }) => result?.return ?? {});
    const target = String(jumps.findLast((jump) => 'nextRequest' in jump)?.nextRequest);
    if (ON_PURPOSE.test(target) || tests().some(({ item }) => item.id === target || item.name === target)) return;
    const names = tests().map(({ name }) => name);
    const actual = `setNextRequest found no request named "${target}", so it ended the run.`;
    const hint = didYouMean(target, names);
    current.warn({
      side: 'request',
      part: 'script',
      expected: 'a request',
      actual: hint ? `${actual} ${hint}` : actual,
    });
  });
}
