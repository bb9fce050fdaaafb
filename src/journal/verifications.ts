// Services behind one gateway each verify a part of the same pacts. This merges their journals.
import { type Diagnostic, InputError, claimTitle } from '../core/index.js';
import type { Result } from '../model/index.js';
import { countVerdicts } from './file.js';
import { joinRuns } from './shards.js';
import type { Journal, Suite, VerifiedPact } from './types.js';

export const isVerification = ({ suites }: Pick<Journal, 'suites'>): boolean => suites.some(({ pact }) => pact);

/** Makes one suite for each pact, with one result for each interaction. One that no service claimed fails. */
export function mergeVerifications(journals: Journal[]): Journal {
  const problems = journals.flatMap((journal) => problemOf(journal, journals) ?? []);
  if (problems.length > 0) throw new InputError(...problems);

  // Sorted, so that the merged run and its id do not depend on the order in which the folders are named.
  const sorted = journals.toSorted((one, other) => (one.start.id < other.start.id ? -1 : 1));
  const groups = new Map<unknown, { suite: Suite; results: Result[] }>();
  for (const journal of sorted) {
    const results = [...journal.results()];
    for (const suite of journal.suites) {
      // Two pacts with the same content stay apart if the broker takes a separate result for each.
      const id = suite.pact ? `${suite.fingerprint} ${pactVersionOf(suite.pact)}` : suite;
      const known = groups.get(id);
      const own = results.filter((result) => result.suite === suite.name);
      const pact = suite.pact && mergePacts(known?.suite.pact ?? suite.pact, suite.pact);
      groups.set(id, { suite: { ...(known?.suite ?? suite), pact }, results: [...(known?.results ?? []), ...own] });
    }
  }

  const taken = new Set<string>();
  const merged = [...groups.values()].map(({ suite, results }) => {
    const name = claimTitle(taken, suite.name);
    const kept = suite.pact ? worstResults(results, suite.pact) : results;
    return { suite: { ...suite, name, baseUrl: undefined }, results: kept.map((it) => ({ ...it, suite: name })) };
  });
  const results = merged.flatMap((one) => one.results);
  return {
    ...joinRuns(sorted),
    dirs: journals.flatMap(({ dirs }) => dirs),
    suites: merged.map(({ suite }) => suite),
    counts: countVerdicts(results),
    results: () => results,
    checkUnchanged: () => journals.forEach((journal) => journal.checkUnchanged?.()),
  };
}

const pactVersionOf = ({ links }: VerifiedPact): string =>
  links?.results.replace(/^\w+:\/\/[^/]*|\/metadata\/[^/]*/g, '') ?? '';

/** Merges two services' records of a pact. If their versions or branches differ, the merged record has neither. */
function mergePacts(one: VerifiedPact, other: VerifiedPact): VerifiedPact {
  const isSame = one.version === other.version && one.branch === other.branch;
  return {
    ...one,
    tolerated: other.tolerated && one.tolerated,
    ...(!isSame && { version: undefined, branch: undefined }),
  };
}

/** From the best outcome to the worst. */
const OUTCOMES = ['unclaimed', 'passed', 'skipped', 'tolerated', 'blocked', 'errored', 'failed'];

function rank({ verdict, unclaimed, tolerated }: Result): number {
  if (unclaimed) return OUTCOMES.indexOf('unclaimed');
  return OUTCOMES.indexOf(tolerated ? 'tolerated' : verdict);
}

/** Where several services verified one interaction, the worst result counts. */
function worstResults(results: Result[], { interactions, tolerated }: VerifiedPact): Result[] {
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
  const first = all.find(({ start }) => start.id === journal.start.id);
  if (!isVerification(journal)) {
    const message = 'This run verified no pact, so it cannot be merged with those that did.';
    return { code: 'several-runs', message, place, hint: 'Report it alone.' };
  }
  if (first !== journal) {
    const message = `This run is also in ${first?.dirs.join()}.`;
    return { code: 'shard-doubled', message, place, hint: "Name each service's folder once." };
  }
  if (journal.end) return undefined;
  return { code: 'shard-unfinished', message: "This service's run did not finish.", place, hint: 'Run it again.' };
}
