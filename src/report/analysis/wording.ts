// The words that all reports share. They hold outside text as it is: each report escapes it for its own medium.
import { formatPlace, toText } from '../../core/index.js';
import type { Journal, RunEnd } from '../../journal/index.js';
import type { LocatedFinding, Result, Verdict } from '../../model/index.js';
import { isKnown } from './review.js';

export const MARKS: Record<Verdict, string> = { passed: '✓', failed: '✗', errored: '!', blocked: '⊘', skipped: '-' };

export const TINTS = { passed: 'green', failed: 'red', errored: 'red', blocked: 'yellow', skipped: 'dim' } as const;

export function formatDuration(ms: number): string {
  if (ms < 1000) return `${Math.round(ms)} ms`;
  if (ms < 60_000) return `${(ms / 1000).toFixed(1)} s`;
  const seconds = Math.round(ms / 1000);
  return `${Math.floor(seconds / 60)} min ${seconds % 60} s`;
}

/** A test's name, with what tells its iterations apart. */
export function nameOf({ name, iteration, parameters = {} }: Result): string {
  const row = Object.entries(parameters).map(([column, value]) => `${column}=${value}`);
  if (row.length > 0) return `${name} [${row.join(', ')}]`;
  return iteration > 0 ? `${name} [iteration ${iteration + 1}]` : name;
}

export function titleOf(result: Result): string {
  return [...result.folders, nameOf(result)].join(' › ');
}

/** `POST /pets → 201`, as far as the exchange got. */
export function exchangeOf({ operation, request, reply }: Result): string {
  const route = operation?.key ?? (request ? `${request.method} ${request.url}` : '');
  return reply ? `${route} → ${reply.status}` : route;
}

function subjectOf({ part, at }: LocatedFinding): string {
  if (at === undefined) return part.replace('-', ' ');
  return part === 'body' || part === 'expectation' ? at : `${part} ${at}`;
}

/** Under the name of its check, an assertion's own words are not repeated. */
export function describeFinding(finding: LocatedFinding, checkName = ''): string {
  const { part, at, expected, actual } = finding;
  if (part === 'script') return actual;
  if (part === 'expectation' && at === undefined)
    return checkName.includes(expected) ? actual : `${expected}: ${actual}`;
  return `${subjectOf(finding)}: expected ${expected}, got ${actual}`;
}

/** A warning about a request is of something that the spec forbids and the server took. */
export function describeWarning(finding: LocatedFinding): string {
  const text = finding.keyword === 'undeclared' ? `${subjectOf(finding)} is not in the spec` : describeFinding(finding);
  return finding.side === 'request' ? `request: ${text}` : text;
}

/** Where the contract says so. */
export function sourceOf({ place, pointer }: LocatedFinding): string | undefined {
  return place ? formatPlace(place) : pointer;
}

export function failuresOf({ checks }: Result): LocatedFinding[] {
  return checks.filter(({ status }) => status === 'failed').flatMap(({ findings }) => findings);
}

/** Whose side broke the contract. Nobody's, if there is none or the request was turned away at the door. */
export function blameOf(result: Result): string | undefined {
  const isTurnedAway = [401, 403, 429].includes(result.reply?.status ?? 0);
  const sides = new Set(failuresOf(result).flatMap(({ part, side }) => (part === 'script' ? [] : side)));
  // A test spec has no operation, and its findings point into it.
  const hasContract = result.operation !== undefined || failuresOf(result).some(({ pointer }) => pointer);
  if (!hasContract && !sides.has('request')) return undefined;
  if (sides.size === 2 && result.operation) return 'Both sides broke the contract: mend the request first.';
  if (sides.has('request')) return 'The request broke the contract.';
  return sides.has('provider') && !isTurnedAway ? 'The provider broke the contract.' : undefined;
}

/** Why a test did not pass, in one line. */
export function headlineOf(result: Result): string {
  const { verdict, reason, blockedBy, checks } = result;
  if (verdict === 'blocked' && blockedBy && !reason?.includes(blockedBy)) {
    return `Blocked by "${blockedBy}"${reason ? `: ${reason}` : ''}`;
  }
  // What is new matters more than what the baseline holds.
  const [first, ...more] = failuresOf(result).toSorted((a, b) => Number(isKnown(a)) - Number(isKnown(b)));
  if (verdict !== 'failed' || !first)
    return reason ?? checks.find(({ status }) => status === 'failed')?.name ?? verdict;
  return describeFinding(first) + (more.length > 0 ? ` (and ${more.length} more)` : '');
}

export function describeLeftover({ resource, identity, step }: RunEnd['leftovers'][number]): string {
  const keys = Object.entries(identity).map(([key, value]) => `${key}=${toText(value)}`);
  return `${resource} ${keys.join(', ') || '(its id is unknown)'}, made by "${step}"`;
}

/** Why the journal lacks results that the run was to have, if it does. `--bail` ends a run by design. */
export function whyUnfinished({ end }: Journal): string | undefined {
  if (!end) return 'The run did not finish: its journal ends early.';
  return end.stopped === 'interrupt' ? 'The run was interrupted before its last test.' : undefined;
}

/** An entry of a baseline. */
export function describeEntry(entry: { suite: string; test: string; failure: string }, { suites }: Journal): string {
  return `${suites.length > 1 ? `${entry.suite} › ` : ''}${entry.test}: ${entry.failure}`;
}
