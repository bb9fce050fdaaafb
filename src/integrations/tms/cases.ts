// Merges results by case, for the systems that show only the newest status of each case.
import { cached, count, printable, shortDigest, shorten } from '../../core/index.js';
import type { Journal } from '../../journal/index.js';
import type { Result, Verdict } from '../../model/index.js';
import { MARKS, exchangeOf, explain, isShard, titleOf } from '../../report/index.js';
import type { Say } from './service.js';
import { type Attachment, attachmentOf, isWrong, oneLine, remarksOf } from './text.js';

const BEST_TO_WORST: Verdict[] = ['skipped', 'passed', 'blocked', 'errored', 'failed'];
const MAX_NAME = 250;
const MAX_LINE = 1000;
const MAX_SHOWN = 10;
const MAX_ATTACHMENTS = 3;

/** All that a journal says about one case. */
export interface CaseResult {
  /** Made from the case and the ids of its results. */
  id: string;
  /** The id that the user gave. Without one, the case is found or created by `identity`. */
  caseId?: string;
  /** The same in every run, whatever the test's title becomes. */
  identity: string;
  /** What earlier releases called it, if that is something else. */
  formerIdentity?: string;
  title: string;
  /** The collection and its folders. */
  path: string[];
  /** The worst verdict of its results. */
  verdict: Verdict;
  startedAt: number;
  endedAt: number;
  durationMs: number;
  /** Printable, the worst results first. */
  lines: string[];
  attachments: Attachment[];
}

/** The cases that a result counts for, each with as much of the result as is about it. */
export type CasesOf = (result: Result) => { caseId?: string; result: Result }[];

interface Group extends Omit<CaseResult, 'lines' | 'attachments'> {
  size: number;
  /** The worst results, which the comment describes. */
  shown: { verdict: Verdict; lines: string[]; attachment?: Attachment }[];
}

const rank = ({ verdict }: { verdict: Verdict }): number => BEST_TO_WORST.indexOf(verdict);

interface CaseRules {
  casesOf: CasesOf;
  /** Whether a test without an id gets a case. If not, it is left out. */
  createsCases: boolean;
  /** What the system calls an id: `a case id`. */
  idName: string;
  /** Whether the results go to a run that exists already, to which other shards may deliver too. */
  isSharedRun: boolean;
}

/** One result for each case, in the order of the journal. Warns of the tests that are left out or may be hidden. */
export function casesToSend(journal: Journal, rules: CaseRules, say: Say): CaseResult[] {
  const all = mergeByCase(journal, rules.casesOf);
  const kept = all.filter(({ caseId }) => caseId || rules.createsCases);
  if (kept.length < all.length) say(`left out ${count(all.length - kept.length, 'test')} without ${rules.idName}.`);
  if (rules.isSharedRun && isShard(journal)) {
    say(
      'a case that several shards test shows the last shard only, until `waybill report` is given all their folders.',
    );
  }
  return kept;
}

function mergeByCase(journal: Journal, casesOf: CasesOf): CaseResult[] {
  const groups = new Map<string, Group>();
  for (const whole of journal.results()) {
    for (const { caseId, result } of casesOf(whole)) {
      const key = caseId ?? ` ${identityOf(result)}`;
      const group = cached(groups, key, () => ({ ...emptyGroup(result), id: key, caseId }));
      add(group, result);
    }
  }
  return Array.from(groups.values(), ({ shown, size, ...group }) => ({
    ...group,
    lines: [
      ...(size > 1 ? [`${count(size, 'result')}, the worst first`] : []),
      ...shown.flatMap(({ lines }) => lines),
      ...(size > shown.length ? [`and ${size - shown.length} more`] : []),
    ],
    attachments: shown.flatMap(({ attachment }) => attachment ?? []).slice(0, MAX_ATTACHMENTS),
  }));
}

/** The order to send in. If an id and an identity turn out to be the same case, its newest status is then the worst. */
export function worstLast(cases: CaseResult[]): CaseResult[] {
  return cases.toSorted((a, b) => rank(a) - rank(b));
}

export function describeCase({ path, title }: CaseResult, status: string, label = 'by identity'): string {
  return `${status}, ${label}: ${[...path.slice(1), title].join(' › ')}`;
}

function identityOf(result: Result, key = result.original?.key ?? result.key): string {
  const whole = printable(`${result.suite}: ${key}`).trim();
  return whole.length <= MAX_NAME ? whole : `${shorten(whole, MAX_NAME - 17)} ${shortDigest(whole)}`;
}

function emptyGroup(result: Result): Omit<Group, 'id'> {
  const { name, original, suite, folders, verdict, startedAt } = result;
  const path = [suite.trim() || 'API', ...folders].map((part) => oneLine(part, MAX_NAME)).filter(Boolean);
  const title = oneLine(original?.name ?? name, MAX_NAME) || 'Untitled';
  const times = { startedAt, endedAt: startedAt, durationMs: 0 };
  const formerIdentity = result.formerKey && identityOf(result, result.formerKey);
  return { identity: identityOf(result), formerIdentity, title, path, verdict, ...times, size: 0, shown: [] };
}

function add(group: Group, result: Result): void {
  const { id, verdict, startedAt, durationMs } = result;
  group.id = shortDigest(`${group.id} ${id}`);
  group.size += 1;
  if (rank(result) > rank(group)) group.verdict = verdict;
  group.startedAt = Math.min(group.startedAt, startedAt);
  group.endedAt = Math.max(group.endedAt, startedAt + durationMs);
  group.durationMs += durationMs;
  const shown = [...group.shown, { verdict, lines: linesOf(result), attachment: attachmentOf(result) }];
  group.shown = shown.sort((a, b) => rank(b) - rank(a)).slice(0, MAX_SHOWN);
}

function linesOf(result: Result): string[] {
  const others = result.checks
    .filter(({ status }) => status === 'passed' || (status === 'skipped' && result.reply))
    .map(({ name, status }) => `${MARKS[status]} ${name}${status === 'skipped' ? ' (skipped)' : ''}`);
  const details = [...(isWrong(result) ? [exchangeOf(result), ...explain(result)] : remarksOf(result)), ...others];
  const lines = [`${MARKS[result.verdict]} ${titleOf(result)}`, ...details.filter(Boolean).map((line) => `  ${line}`)];
  return lines.map((line) => shorten(printable(line), MAX_LINE));
}
