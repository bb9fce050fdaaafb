// What --update-baseline changes.
import { type Baseline, type Entry, type Failure, entryFor, idOf, isCause } from './entry.js';
import { endingOf } from './signature.js';

/**
 * An entry for each failure that has none, expired or not. It is a cause if it can be, unless tests hold that fault
 * one by one: a cause would then widen their entries.
 */
export function entriesToAdd(failures: Failure[], baseline: Baseline): Baseline {
  const held = new Set(heldPerTest(failures, baseline).flatMap(({ cause }) => (cause ? idOf(cause) : [])));
  // The cause of an entry that this run did not meet is not known, so any with the same field and fault may be it.
  const met = new Set(failures.map(({ inTest }) => idOf(inTest)));
  const unmet = [...baseline].flatMap(([id, entry]) => (isCause(entry) || met.has(id) ? [] : entry));
  const endingId = ({ suite, failure }: Entry): string => idOf({ suite, failure: endingOf(failure) });
  const endings = new Set(unmet.map(endingId));
  for (const { inTest, cause } of failures) if (cause && endings.has(endingId(inTest))) held.add(idOf(cause));

  const unlisted = failures.filter((failure) => !entryFor(failure, baseline));
  const entries = unlisted.map(({ inTest, cause }) => (cause && !held.has(idOf(cause)) ? cause : inTest));
  return new Map(entries.map((entry) => [idOf(entry), entry]));
}

/** The failures that have a cause, and an entry under their test. */
export function heldPerTest(failures: Failure[], baseline: Baseline): Failure[] {
  return failures.filter(({ inTest, cause }) => cause && baseline.has(idOf(inTest)));
}

/** The ids of the entries of tests whose failures a cause decides about. */
export function coveredByCauses(failures: Failure[], baseline: Baseline): string[] {
  const deciding = new Set(failures.map((failure) => entryFor(failure, baseline)));
  const met = new Set(failures.map(({ inTest }) => idOf(inTest)));
  return [...baseline].flatMap(([id, entry]) => (met.has(id) && !deciding.has(entry) ? id : []));
}
