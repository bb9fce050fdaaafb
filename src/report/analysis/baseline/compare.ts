// Compares the failures of a run with a baseline.
import type { Journal } from '../../../journal/index.js';
import { failuresOf } from '../wording.js';
import { isJudged, outageOf } from '../outage.js';
import { type Baseline, type Entry, type Failure, failureOf, failuresIn, idOf, idsOf, isCause } from './entry.js';
import { proveFixed } from './evidence.js';
import { stopsChecks, testOf } from './signature.js';

interface Comparison {
  /** The failures of this run that a baseline may hold. */
  failures: Failure[];
  /** Entries whose check ran and no longer fails, and those of operations that have left the spec. */
  fixed: Entry[];
  /** Causes that a whole run did not show, and does not rule out. */
  unproven: Entry[];
  /** Why the run says nothing about the contract, if the server seems to be down. */
  outage?: string;
}

export function compare(journal: Journal, baseline: Baseline): Comparison {
  const found = new Map<string, Failure>();
  /** Failures that this run neither shows nor rules out. */
  const undecided = new Set<string>();
  /** For each test that ran: whether all its checks did. */
  const ran = new Map<string, boolean>();
  for (const result of journal.results()) {
    if (!isJudged(result)) continue;
    for (const failure of failuresIn(result)) found.set(idsOf(failure).join('\n'), failure);
    // A failure under --strict is a warning without it, and must not count as fixed.
    const warned = result.warnings.map((warning) => failureOf(result, '', warning));
    const skipped = result.checks.filter(({ status }) => status === 'skipped');
    const unchecked = skipped.map(({ name }) => failureOf(result, name));
    for (const id of [...warned, ...unchecked].flatMap(idsOf)) undecided.add(id);
    const test = idOf({ suite: result.suite, test: testOf(result), failure: '' });
    ran.set(test, (ran.get(test) ?? true) && !failuresOf(result).some(stopsChecks));
  }

  const outage = outageOf(journal);
  const failures = [...found.values()];
  if (outage) return { failures, fixed: [], unproven: [], outage };

  const shown = new Set(failures.flatMap(idsOf));
  const absent = [...baseline].flatMap(([id, entry]) => (shown.has(id) || undecided.has(id) ? [] : entry));
  const proven = proveFixed(absent.filter(isCause), journal);
  const isGone = goneIn(journal);
  const isFixed = (entry: Entry): boolean => {
    if (isCause(entry)) return proven.get(entry) === true;
    const isWhole = ran.get(idOf({ ...entry, failure: '' }));
    if (isWhole === undefined) return isGone(entry);
    // The status is checked first, so its check ran even if the others did not.
    return isWhole || entry.failure.startsWith('status: ');
  };
  const unproven = absent.filter((entry) => proven.get(entry) === false);
  return { failures, fixed: absent.filter(isFixed), unproven };
}

/** Whether an entry's operation has left the spec. The file stores only the test's key, which begins with its route. */
function goneIn({ suites }: Journal): (entry: Entry) => boolean {
  const declared = new Map(suites.map(({ name, operations }) => [name, operations]));
  return ({ suite, test = '' }) => {
    const route = /^[A-Z]+ \/\S*(?=$| \[| #)/.exec(test)?.[0];
    return route !== undefined && declared.get(suite)?.every(({ key }) => key !== route) === true;
  };
}
