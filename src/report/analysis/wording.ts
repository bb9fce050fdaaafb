// The wording that all reports share. Text from a spec or a server is not escaped here: each format does that.
import { count, formatPlace, stringifyJson, toText } from '../../core/index.js';
import type { Journal } from '../../journal/index.js';
import {
  type Leftover,
  type LocatedFinding,
  type RequestDrift,
  type Result,
  describeBreach,
  formatLocation,
} from '../../model/index.js';
import { nameInSpec } from './name-in-spec.js';
import { type ReviewedJournal, isKnown } from './review.js';

export const MARKS = {
  passed: '✓',
  failed: '✗',
  errored: '!',
  blocked: '⊘',
  skipped: '-',
  known: '~',
  tolerated: '~',
} as const;

export const TINTS = {
  passed: 'green',
  failed: 'red',
  errored: 'red',
  blocked: 'yellow',
  skipped: 'dim',
  known: 'yellow',
  tolerated: 'yellow',
} as const;

export function formatDuration(ms: number): string {
  if (ms < 1000) return `${Math.round(ms)} ms`;
  if (ms < 60_000) return `${(ms / 1000).toFixed(1)} s`;
  const seconds = Math.round(ms / 1000);
  return `${Math.floor(seconds / 60)} min ${seconds % 60} s`;
}

/** A test's name, with its data row or the number of its iteration. */
export function displayNameOf({ name, iteration, parameters = {} }: Result): string {
  const row = Object.entries(parameters).map(([column, value]) => `${column}=${value}`);
  if (row.length > 0) return `${name} [${row.join(', ')}]`;
  return iteration > 0 ? `${name} [iteration ${iteration + 1}]` : name;
}

export function titleOf(result: Result): string {
  return [...result.folders, displayNameOf(result)].join(' › ');
}

/** A test's title, with its suite if the run has several. */
export function titleIn(journal: Journal, result: Result): string {
  return suitePrefix(journal, result.suite) + titleOf(result);
}

/** `Shop › ` if the run has several suites, else nothing. */
export function suitePrefix({ suites }: Journal, suite: string): string {
  return suites.length > 1 ? `${suite} › ` : '';
}

/** `POST /pets`, or the method and URL of a request that has no operation. */
export function routeOf({ operation, request }: Result): string {
  if (operation) return operation.key;
  return request ? `${request.method} ${request.url}` : '';
}

/** `as reader`. Undefined for the default actor, and if the name that is shown beside it says so already. */
export function senderOf(result: Result, name = result.original?.name ?? result.name): string | undefined {
  const sender = result.actor && `as ${result.actor}`;
  const isSaid = name.endsWith(` ${sender}`) || name.includes(`(${sender})`);
  return isSaid ? undefined : sender;
}

/** `POST /pets → 201` or `POST /pets as reader → 403`, without the status if there was no reply. */
export function exchangeOf(result: Result, name?: string): string {
  const request = [routeOf(result), senderOf(result, name)].filter(Boolean).join(' ');
  return result.reply ? `${request} → ${result.reply.status}` : request;
}

function subjectOf({ part, at, breach }: LocatedFinding): string {
  if (breach) return describeBreach(breach);
  if (at === undefined) return part.replace('-', ' ');
  return part === 'body' || part === 'expectation' ? at : `${part} ${at}`;
}

/** Pass `checkName` if it is shown above the finding: an expectation that it already states is then left out. */
export function describeFinding(finding: LocatedFinding, checkName = ''): string {
  const { part, at, expected, actual } = finding;
  if (part === 'script') return actual;
  if (part === 'expectation' && at === undefined)
    return checkName.includes(expected) ? actual : `${expected}: ${actual}`;
  return `${subjectOf(finding)}: expected ${expected}, got ${actual}`;
}

/** A warning on the request's side means that the spec forbids the request and the server accepted it. */
export function describeWarning(finding: LocatedFinding): string {
  if (finding.keyword === 'unfinished')
    return 'the stream was cut off, and judged on what had come; see --max-stream-time';
  const text = finding.keyword === 'undeclared' ? `${subjectOf(finding)} is not in the spec` : describeFinding(finding);
  return finding.side === 'request' ? `request: ${text}` : text;
}

/** What follows the name of the operation. */
export function describeRequestDrift({ location, kind, value }: RequestDrift): string {
  const place = formatLocation(location);
  switch (kind) {
    case 'required':
      return `demands ${place}, which the spec does not require`;
    case 'optional':
      return `does without ${place}, which the spec requires`;
    case 'allowed':
      return `wants ${place} = ${stringifyJson(value)}, which the spec does not allow`;
    case 'server-error':
      return `answers 5xx to a ${place} that the spec allows`;
  }
}

/** The place in the overrides, the spec or the pact that a finding is about: `Lamp.watts, openapi.yaml:12`. */
export function sourceOf(finding: LocatedFinding): string | undefined {
  if (finding.writtenAt) return formatPlace(finding.writtenAt);
  const known = [nameInSpec(finding), finding.place && formatPlace(finding.place)].filter(Boolean);
  return known.length > 0 ? known.join(', ') : finding.pointer;
}

export function failuresOf({ checks }: Result): LocatedFinding[] {
  return checks.filter(({ status }) => status === 'failed').flatMap(({ findings }) => findings);
}

export function statusFindingOf(result: Result): LocatedFinding | undefined {
  return failuresOf(result).find(({ part }) => part === 'status');
}

/** Why a test did not pass, in one line. */
export function headlineOf(result: Result): string {
  const { verdict, reason, blockedBy, checks } = result;
  if (verdict === 'blocked' && blockedBy && !reason?.includes(blockedBy)) {
    return `Blocked by "${blockedBy}"${reason ? `: ${reason}` : ''}`;
  }
  // A new finding comes before those that the baseline holds.
  const [first, ...more] = failuresOf(result).toSorted((a, b) => Number(isKnown(a)) - Number(isKnown(b)));
  if (verdict !== 'failed' || !first)
    return reason ?? checks.find(({ status }) => status === 'failed')?.name ?? verdict;
  return describeFinding(first) + (more.length > 0 ? ` (and ${more.length} more)` : '');
}

/** `pet /pets/7, made by "Add a pet": its delete answered 403`. */
export function describeLeftover(leftover: Leftover): string {
  const { kind, resource, request, step, uncertain, reason } = leftover;
  const made = uncertain ? 'perhaps made' : 'made';
  const what = kind === 'write' ? `${request}, sent` : `${resource} ${nameRecord(leftover)}, ${made}`;
  return `${what} by "${step}"${reason ? `: ${reason}` : ''}`;
}

function nameRecord({ identity, address, request, marks = [] }: Leftover): string {
  const keys = Object.values(identity).map(toText);
  if (keys.length > 0) return address ?? keys.join('/');
  const hint = marks.length > 0 ? `; look for "${marks[0]}"` : '';
  return `${request ? `from ${request} ` : ''}(its id is unknown${hint})`;
}

/** Why the run did not finish. Undefined if it did, or if `--bail` stopped it. */
export function whyUnfinished({ end }: Journal): string | undefined {
  if (!end) return 'The run did not finish: its journal ends early.';
  return end.stopped === 'interrupt' ? 'The run was interrupted before its last test.' : undefined;
}

/** What a run that passes by its baseline must still say. */
export function baselineCaveats({ baseline }: ReviewedJournal): string[] {
  const { known, renamed, updated } = baseline ?? {};
  const caveats: string[] = [];
  if (known?.blocked) caveats.push(`Not tested: known failures block ${count(known.blocked, 'test')}.`);
  if (renamed && !updated) {
    caveats.push(`The baseline has old keys for ${count(renamed, 'failure')}: --update-baseline renews them.`);
  }
  return caveats;
}
