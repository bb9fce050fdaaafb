// What a run shows about the entries of a baseline.
import type { Journal } from '../../../journal/index.js';
import { type Baseline, type Entry, idOf } from './file.js';
import { hidesOthers, isJudged, signatureOf, signaturesOf, testOf } from './signature.js';

export interface Comparison {
  /** The failures of this run that a baseline may hold. */
  found: Baseline;
  /** Entries that were looked for and not found. One whose test did not run, or not that far, is not among them. */
  fixed: Entry[];
  /** Why the run says nothing about the contract, if the server seems to be down. */
  outage?: string;
}

export function compare(journal: Journal, baseline: Baseline): Comparison {
  const found: Baseline = new Map();
  const warned = new Set<string>();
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
    // What failed under --strict is still there in a run without it.
    for (const warning of result.warnings) warned.add(idOf({ ...place, failure: signatureOf(result, '', warning) }));
    const test = idOf({ ...place, failure: '' });
    ran.set(test, (ran.get(test) ?? true) && !failures.some(hidesOthers));
    if (result.verdict === 'failed') {
      failing.add(test);
      statuses.add(result.reply?.status);
    }
    // A login that works may go to another server.
    if (result.verdict === 'passed' && result.role === 'test') statuses.add(undefined);
  }

  const isStuck = !isTested && journal.counts.blocked > 0;
  const outage = outageOf(journal, [...statuses], failing.size) ?? (isStuck ? 'no test got past the setup' : undefined);
  const isGone = goneIn(journal);
  const isFixed = (entry: Entry): boolean => {
    const isWhole = ran.get(idOf({ ...entry, failure: '' }));
    return isWhole === undefined ? isGone(entry) : isWhole || entry.failure.startsWith('status: ');
  };
  const absent = [...baseline].flatMap(([id, entry]) => (found.has(id) || warned.has(id) ? [] : entry));
  return { found, fixed: outage ? [] : absent.filter(isFixed), outage };
}

function outageOf({ counts }: Journal, statuses: (number | undefined)[], failing: number): string | undefined {
  if (statuses.length === 0 && counts.failed + counts.errored + counts.blocked > 0)
    return 'the server could not be reached';
  const [status, ...others] = statuses;
  // A wrong base URL, a credential that has expired, or a server that lost its database.
  const isUniform = others.length === 0 && (status ?? 0) >= 400 && (failing > 1 || counts.blocked > 0);
  return isUniform ? `the server answered every request with ${status}` : undefined;
}

/** Tells the entries for an operation that their suite's spec no longer has. */
function goneIn({ suites }: Journal): (entry: Entry) => boolean {
  const declared = new Map(suites.map(({ name, operations }) => [name, operations]));
  return ({ suite, test }) => {
    const route = /^[A-Z]+ \/\S*(?=$| \[| #)/.exec(test)?.[0];
    return route !== undefined && declared.get(suite)?.every(({ key }) => key !== route) === true;
  };
}
