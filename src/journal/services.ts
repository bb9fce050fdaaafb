// Services behind one gateway each verify a part of the same pacts. Their journals add up to one.
import { type Diagnostic, InputError, claimTitle } from '../core/index.js';
import type { Result } from '../model/index.js';
import { joinRuns } from './shards.js';
import type { Journal, Suite, VerifiedPact } from './types.js';

export const isVerification = ({ suites }: Pick<Journal, 'suites'>): boolean => suites.some(({ pact }) => pact);

/** A suite for each pact, with each interaction as its service found it. One that is nobody's has failed. */
export function mergeServices(journals: Journal[]): Journal {
  const problems = journals.flatMap((journal) => problemOf(journal, journals) ?? []);
  if (problems.length > 0) throw new InputError(...problems);

  // The same run, with the same id, in whatever order its folders are named.
  const sorted = journals.toSorted((one, other) => (one.start.id < other.start.id ? -1 : 1));
  const groups = new Map<unknown, { suite: Suite; results: Result[] }>();
  for (const journal of sorted) {
    const results = [...journal.results()];
    for (const suite of journal.suites) {
      // Pacts of one content are several if the broker takes a result for each.
      const id = suite.pact ? `${suite.fingerprint} ${pactVersionOf(suite.pact)}` : suite;
      const known = groups.get(id);
      const own = results.filter((result) => result.suite === suite.name);
      const pact = suite.pact && agreed(known?.suite.pact ?? suite.pact, suite.pact);
      groups.set(id, { suite: { ...(known?.suite ?? suite), pact }, results: [...(known?.results ?? []), ...own] });
    }
  }

  const taken = new Set<string>();
  const merged = [...groups.values()].map(({ suite, results }) => {
    const name = claimTitle(taken, suite.name);
    const kept = suite.pact ? claimed(results, suite.pact) : results;
    return { suite: { ...suite, name, baseUrl: undefined }, results: kept.map((it) => ({ ...it, suite: name })) };
  });
  const results = merged.flatMap((one) => one.results);
  const counts = { passed: 0, failed: 0, errored: 0, blocked: 0, skipped: 0 };
  for (const { verdict } of results) counts[verdict]++;
  return {
    ...joinRuns(sorted),
    dirs: journals.flatMap(({ dirs }) => dirs),
    suites: merged.map(({ suite }) => suite),
    counts,
    results: () => results,
  };
}

const pactVersionOf = ({ links }: VerifiedPact): string =>
  links?.results.replace(/^\w+:\/\/[^/]*|\/metadata\/[^/]*/g, '') ?? '';

/** What the services disagree on is not known of the whole. */
function agreed(one: VerifiedPact, other: VerifiedPact): VerifiedPact {
  const isSame = one.version === other.version && one.branch === other.branch;
  return {
    ...one,
    tolerated: other.tolerated && one.tolerated,
    ...(!isSame && { version: undefined, branch: undefined }),
  };
}

/** Of the services that verified one interaction, the one that did worst counts. */
function claimed(results: Result[], { interactions, tolerated }: VerifiedPact): Result[] {
  const rank = ({ verdict, unclaimed, tolerated: excuse }: Result): number =>
    unclaimed ? -1 : excuse ? 1.5 : ['passed', 'skipped', 'blocked', 'errored', 'failed'].indexOf(verdict);
  return interactions.flatMap((_, order) => {
    const [worst] = results.filter((result) => result.order === order).sort((one, other) => rank(other) - rank(one));
    if (!worst?.unclaimed) return worst ?? [];
    const actual = 'No service has claimed it: its route is in no --spec and no --only.';
    const findings = [{ side: 'provider', part: 'script', expected: 'a service', actual } as const];
    const checks = [{ name: 'A service verifies it', status: 'failed' as const, findings }];
    return { ...worst, verdict: 'failed', reason: undefined, checks, tolerated };
  });
}

function problemOf(journal: Journal, all: Journal[]): Diagnostic | undefined {
  const place = { file: journal.dirs.join() };
  const twin = all.find(({ start }) => start.id === journal.start.id);
  if (!isVerification(journal)) {
    const message = 'This run verified no pact, so it cannot be merged with those that did.';
    return { code: 'several-runs', message, place, hint: 'Report it alone.' };
  }
  if (twin !== journal) {
    const message = `This run is also in ${twin?.dirs.join()}.`;
    return { code: 'shard-doubled', message, place, hint: "Name each service's folder once." };
  }
  if (journal.end) return undefined;
  return { code: 'shard-unfinished', message: "This service's run did not finish.", place, hint: 'Run it again.' };
}
