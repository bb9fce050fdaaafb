import { type Json, stringifyJson } from '../core/index.js';
import type { Check, Finding } from '../model/index.js';
import type { Router, Validator } from '../schema/index.js';
import type { Pm } from './postman.js';
import { NOTE_VARIABLE, type Note } from './protocol.js';
import type { Shadows } from './request/index.js';
import type { LedgerEntry } from './state.js';
import type { PrepareOptions, RoutedContract, RunnableInvariant, Shared } from './types.js';

/** What lives on from one script to the next. */
export interface Session extends Shared {
  validator: Validator;
  router: Router<RoutedContract>;
  invariants: RunnableInvariant[];
  attempt?: Attempt;
}

/** One try at a request, from its pre-request script to its test script. */
export interface Attempt {
  step: PrepareOptions;
  note: Note;
  /** The value that each variable had in the request. */
  settled: Map<string, Json>;
  rolled: Map<string, string>;
  shadows: Shadows;
  /** The ids of the logins whose tokens were sent. */
  logins: string[];
  /** The record that a clean-up is deleting. */
  record?: LedgerEntry;
  /** Carried over to the next attempt at the same request. */
  patience: Patience;
}

export interface Patience {
  since: number;
  throttled: number;
  throttledMs: number;
  renewed: boolean;
}

export function isRepeat(session: Session, pm: Pm): boolean {
  const note = session.attempt?.note;
  return note?.outcome === 'repeat' && note.item === pm.info.requestId;
}

export function toCheck(name: string, findings: Finding[]): Check {
  return { name, status: findings.length > 0 ? 'failed' : 'passed', findings };
}

export function hasFailed(checks: Check[]): boolean {
  return checks.some(({ status }) => status === 'failed');
}

export function describeFinding({ at, expected, actual }: Finding): string {
  return `${at === undefined ? '' : `${at}: `}expected ${expected}, got ${actual}`;
}

export function scriptFinding(side: Finding['side'], error: unknown): Finding {
  return { side, part: 'script', expected: 'the script to finish', actual: String(error) };
}

function failTest(pm: Pm, name: string, message: string): void {
  pm.test(name, () => {
    throw Object.assign(new Error(message), { name: 'AssertionError' });
  });
}

/** Tells the runner about an attempt, and Postman about its checks. */
export function publish(pm: Pm, note: Note): void {
  pm.variables.set(NOTE_VARIABLE, stringifyJson(note));
  for (const { name, status, findings } of note.checks ?? []) {
    if (status === 'skipped') pm.test.skip(name);
    else if (status === 'passed') pm.test(name, () => undefined);
    else failTest(pm, name, note.reason ?? findings.map(describeFinding).join('\n'));
  }
}
