import type { Place } from '../../../core/index.js';
import type { LocatedFinding, Result } from '../../../model/index.js';
import type { Acceptance, KnownFailure } from '../baseline-review.js';
import { entryKey } from '../gate-file.js';
import { causeOf } from './cause.js';
import { signatureOf, testOf } from './signature.js';

/** One line of a baseline. */
export interface Entry extends Acceptance {
  suite: string;
  /** Absent for a cause, which holds in every test of the suite. */
  test?: string;
  /** A signature, or a cause. */
  failure: string;
  place?: Place;
}

/** Entries by `idOf`. */
export type Baseline = Map<string, Entry>;

export function idOf({ suite, test, failure }: Entry): string {
  return test === undefined ? entryKey(suite, failure) : entryKey(suite, test, failure);
}

export function isCause({ test }: Entry): boolean {
  return test === undefined;
}

export function acceptanceOf({ reason, until }: Entry): Acceptance | undefined {
  return (reason ?? until) ? { ...(reason && { reason }), ...(until && { until }) } : undefined;
}

export function toKnownFailure({ suite, test = '', failure }: Entry): KnownFailure {
  return { suite, test, failure };
}

/** A failure, as each of the entries that could hold it. */
export interface Failure {
  inTest: Entry;
  cause?: Entry;
}

export function failureOf(result: Result, check: string, finding?: LocatedFinding): Failure {
  const { suite } = result;
  const cause = finding && causeOf(finding);
  const inTest = { suite, test: testOf(result), failure: signatureOf(result, check, finding) };
  return cause ? { inTest, cause: { suite, failure: cause } } : { inTest };
}

export function failuresIn(result: Result): Failure[] {
  return result.checks
    .filter(({ status }) => status === 'failed')
    .flatMap(({ name, findings }) =>
      findings.length > 0 ? findings.map((one) => failureOf(result, name, one)) : failureOf(result, name),
    );
}

/**
 * The entry that decides about a failure, expired or not. A test's own comes before a cause only with a reason or a
 * date, or an old entry would outlast the date of its cause.
 */
export function entryFor({ inTest, cause }: Failure, baseline: Baseline): Entry | undefined {
  const own = baseline.get(idOf(inTest));
  if (own && acceptanceOf(own)) return own;
  return (cause && baseline.get(idOf(cause))) ?? own;
}

export function idsOf({ inTest, cause }: Failure): string[] {
  return cause ? [idOf(inTest), idOf(cause)] : [idOf(inTest)];
}
