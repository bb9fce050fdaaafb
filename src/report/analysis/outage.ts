// A run against a server that is down says nothing about the contract, so no file may be updated from it.
import type { Journal } from '../../journal/index.js';
import type { Result } from '../../model/index.js';
import { failingIn } from './tally.js';

/** The statuses of a server, or its gateway, when it is down or overloaded. */
const OUTAGES = [429, 502, 503, 504];

/** Whether a result says something about the contract, rather than that the server was out of reach. */
export function isJudged({ verdict, reply }: Result): boolean {
  return verdict === 'passed' || (verdict === 'failed' && !OUTAGES.includes(reply?.status ?? 0));
}

/** What points to an outage, a wrong base URL or a credential that has expired. Undefined if nothing does. */
export function outageOf(journal: Journal): string | undefined {
  const { counts } = journal;
  const failing = new Set<string>();
  const statuses = new Set<number | undefined>();
  let isTested = false;
  for (const result of journal.results()) {
    const { suite, key, original, role, verdict, reply } = result;
    if (!isJudged(result)) continue;
    // Only a test that passes rules out an outage. A login may go to another server.
    if (verdict === 'passed' && role === 'test') return undefined;
    isTested ||= role === 'test';
    if (verdict !== 'failed') continue;
    failing.add(JSON.stringify([suite, original?.key ?? key]));
    statuses.add(reply?.status);
  }

  if (statuses.size === 0 && failingIn(counts) > 0) return 'the server could not be reached';
  const [status = 0] = statuses;
  const isUniform = statuses.size === 1 && status >= 400 && (failing.size > 1 || counts.blocked > 0);
  if (isUniform) return `the server answered every request with ${status}`;
  return !isTested && counts.blocked > 0 ? 'no test got past the setup' : undefined;
}
