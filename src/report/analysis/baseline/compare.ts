// Compares the failures of a run with a baseline.
import type { Journal } from '../../../journal/index.js';
import type { KnownFailure } from '../baseline-review.js';
import { failingIn } from '../tally.js';
import { failuresOf } from '../wording.js';
import { type Baseline, idOf } from './file.js';
import { isJudged, signatureOf, signaturesOf, stopsChecks, testOf } from './signature.js';

interface Comparison {
  /** The failures of this run that a baseline may hold. */
  found: Baseline;
  /** Entries whose check ran and no longer fails, and those of operations that have left the spec. */
  fixed: KnownFailure[];
  /** Why the run says nothing about the contract, if the server seems to be down. */
  outage?: string;
}

export function compare(journal: Journal, baseline: Baseline): Comparison {
  const found: Baseline = new Map();
  /** Failures that this run neither shows nor rules out. */
  const undecided = new Set<string>();
  /** For each test that ran: whether all its checks did. */
  const ran = new Map<string, boolean>();
  const failing = new Set<string>();
  const statuses = new Set<number | undefined>();
  let isTested = false;
  for (const result of journal.results()) {
    if (!isJudged(result)) continue;
    isTested ||= result.role === 'test';
    const place = { suite: result.suite, test: testOf(result) };
    const failures = signaturesOf(result);
    for (const failure of failures) found.set(idOf({ ...place, failure }), { ...place, failure });
    // A failure under --strict is a warning without it, and must not count as fixed.
    const warned = result.warnings.map((warning) => signatureOf(result, '', warning));
    const skipped = result.checks.filter(({ status }) => status === 'skipped');
    const unchecked = skipped.map(({ name }) => signatureOf(result, name));
    for (const failure of [...warned, ...unchecked]) undecided.add(idOf({ ...place, failure }));
    const test = idOf({ ...place, failure: '' });
    ran.set(test, (ran.get(test) ?? true) && !failuresOf(result).some(stopsChecks));
    if (result.verdict === 'failed') {
      failing.add(test);
      statuses.add(result.reply?.status);
    }
    // Only a test that passes rules out an outage. A login may go to another server.
    if (result.verdict === 'passed' && result.role === 'test') statuses.add(undefined);
  }

  const isStuck = !isTested && journal.counts.blocked > 0;
  let outage = outageOf(journal, [...statuses], failing.size);
  if (isStuck) outage ??= 'no test got past the setup';
  const isGone = goneIn(journal);
  const isFixed = (entry: KnownFailure): boolean => {
    const isWhole = ran.get(idOf({ ...entry, failure: '' }));
    if (isWhole === undefined) return isGone(entry);
    // The status is checked first, so its check ran even if the others did not.
    return isWhole || entry.failure.startsWith('status: ');
  };
  const absent = [...baseline].flatMap(([id, entry]) => (found.has(id) || undecided.has(id) ? [] : entry));
  return { found, fixed: outage ? [] : absent.filter(isFixed), outage };
}

function outageOf({ counts }: Journal, statuses: (number | undefined)[], failing: number): string | undefined {
  if (statuses.length === 0 && failingIn(counts) > 0) return 'the server could not be reached';
  const [status, ...others] = statuses;
  // A wrong base URL, a credential that has expired, or a server that lost its database.
  const isUniform = others.length === 0 && (status ?? 0) >= 400 && (failing > 1 || counts.blocked > 0);
  return isUniform ? `the server answered every request with ${status}` : undefined;
}

/** Whether an entry's operation has left the spec. The file stores only the test's key, which begins with its route. */
function goneIn({ suites }: Journal): (entry: KnownFailure) => boolean {
  const declared = new Map(suites.map(({ name, operations }) => [name, operations]));
  return ({ suite, test }) => {
    const route = /^[A-Z]+ \/\S*(?=$| \[| #)/.exec(test)?.[0];
    return route !== undefined && declared.get(suite)?.every(({ key }) => key !== route) === true;
  };
}
