// The sentences and lists about a whole run, which the formats share.
import { count } from '../../core/index.js';
import { type RunLeftover, leftoversOf } from '../../journal/index.js';
import { countUnchecked, describeUnchecked } from '../../model/index.js';
import {
  type Counts,
  type Coverage,
  type CoverageGap,
  GAPS,
  Groups,
  type Problem,
  type Ratio,
  type ReviewedJournal,
  SHOWN_VERDICTS,
  type ShownVerdict,
  accessTablesOf,
  cellsIn,
  coverageOf,
  describeLeftover,
  describeMembers,
  describeOutcomes,
  formatDuration,
  isShard,
  sourceOf,
  suitePrefix,
  tallyOf,
  totalOf,
  whyUnfinished,
} from '../analysis/index.js';
import { describeNoUpdate } from './baseline-lines.js';
import type { ListItem } from './list-item.js';
import { describeMissing, describeObservedFault } from './observed-lines.js';

const GAP_LABELS: Record<CoverageGap, string> = {
  refused: 'Only refused',
  errored: 'No reply',
  blocked: 'Blocked',
  skipped: 'Skipped',
  excluded: 'Excluded',
};

/** `12 passed, 1 failed`. */
export function describeCounts(
  counts: Counts,
  paint: (text: string, verdict: ShownVerdict) => string = (text) => text,
): string {
  const shown = SHOWN_VERDICTS.filter((verdict) => verdict === 'passed' || counts[verdict] > 0);
  return shown.map((verdict) => paint(`${counts[verdict]} ${verdict}`, verdict)).join(', ');
}

/** `13 tests in 2.1 s`. */
export function describeRun({ counts, start, end }: ReviewedJournal): string {
  const time = end ? ` in ${formatDuration(end.endedAt - start.startedAt)}` : '';
  return `${count(totalOf(counts), 'test')}${time}${start.shard ? ` (shard ${start.shard.index}/${start.shard.count})` : ''}`;
}

export function describeCoverage(journal: ReviewedJournal): string | undefined {
  const coverage = coverageOf(journal);
  if (!coverage) return undefined;
  const share = ({ covered, total, percent }: Ratio, what: string): string =>
    `${covered} of ${total} ${what} (${percent}%)`;
  const shares = `${share(coverage.operations, operationsLabel(coverage))}, ${share(coverage.statuses, 'declared statuses')}`;
  const unchecked = coverage.uncheckedBodies ? `, ${countUnchecked(coverage.uncheckedBodies)}` : '';
  return `Coverage${isShard(journal) ? ' of this shard' : ''}: ${shares}${unchecked}`;
}

function operationsLabel({ unselected }: Coverage): string {
  return unselected ? 'selected operations' : 'operations';
}

/** `Access: 1 hole, 3 refused, 3 allowed`. */
export function describeAccess(journal: ReviewedJournal): string | undefined {
  const cells = accessTablesOf(journal).flatMap(cellsIn);
  if (cells.length === 0) return undefined;
  return `Access${isShard(journal) ? ' in this shard' : ''}: ${describeOutcomes(cells)}`;
}

/** Each group with its tests, such as `in Pets › List and 3 more, api.yaml:8`. */
export function listGroups(groups: Groups<Problem>): ListItem[] {
  return [...groups.values()].map((group) => {
    const { title, finding, tolerated } = group.first;
    const where = [`in ${describeMembers(group, 1)}`, finding && sourceOf(finding), tolerated];
    return { text: title, where: where.filter(Boolean).join(', ') };
  });
}

/** The probes and iterations of one write make one item. */
export function listLeftovers(journal: ReviewedJournal): ListItem[] {
  const groups = new Groups<RunLeftover>();
  for (const [index, leftover] of leftoversOf(journal).entries()) {
    const { kind, suite, request, reason, step } = leftover;
    groups.add(JSON.stringify(kind === 'write' ? [suite, request, reason] : index), step, leftover);
  }
  return [...groups.values()].map(({ first, size }) => ({
    text: suitePrefix(journal, first.suite) + describeLeftover(first),
    where: size > 1 ? `${size} times` : undefined,
  }));
}

/**
 * The gaps in coverage, each with up to `named` of its operations. The statuses that were never provoked come last,
 * but within the first `shown` items. One shard lists nothing, because the others may close its gaps.
 */
export function listUnexercised(journal: ReviewedJournal, named?: number, shown = Infinity): ListItem[] {
  const coverage = isShard(journal) ? undefined : coverageOf(journal);
  if (!coverage) return [];
  const gaps: ListItem[] = [...gapsOf(coverage)].map(([text, group]) => ({
    text,
    where: describeMembers(group, named),
  }));
  const unprovoked = describeUnprovoked(coverage);
  return unprovoked ? gaps.toSpliced(shown - 1, 0, { text: unprovoked }) : gaps;
}

/** The bodies that could not be judged, each kind with up to `named` of its operations. */
export function listUnchecked(journal: ReviewedJournal, named?: number): ListItem[] {
  const apis = coverageOf(journal)?.apis ?? [];
  const kinds = new Groups<void>();
  for (const { suites, operations } of apis) {
    for (const { key, unchecked = [] } of operations) {
      for (const body of unchecked) kinds.add(describeUnchecked(body), apis.length > 1 ? `${suites[0]} › ${key}` : key);
    }
  }
  return [...kinds].map(([text, group]) => ({ text, where: describeMembers(group, named) }));
}

/** The operations that were not exercised, under each reason. */
function gapsOf({ apis }: Coverage): Groups<void> {
  const gaps = new Groups<void>();
  for (const wanted of GAPS) {
    for (const { suites, operations } of apis) {
      for (const { key, reason } of operations.filter(({ gap }) => gap === wanted)) {
        gaps.add(`${GAP_LABELS[wanted]}: ${reason}`, apis.length > 1 ? `${suites[0]} › ${key}` : key);
      }
    }
  }
  return gaps;
}

/** `Never provoked: 400 (3 operations), 404 (1 operation)`. */
function describeUnprovoked({ apis }: Coverage): string | undefined {
  const tally = new Map<string, number>();
  for (const { status, gap } of apis.flatMap(({ operations }) => operations).flatMap(({ statuses }) => statuses)) {
    if (gap === 'unprovoked') tally.set(status, (tally.get(status) ?? 0) + 1);
  }
  const parts = [...tally].map(([status, amount]) => `${status} (${count(amount, 'operation')})`).toSorted();
  return parts.length > 0 ? `Never provoked: ${parts.join(', ')}` : undefined;
}

export function describeShortfall(journal: ReviewedJournal): string | undefined {
  const coverage = journal.minCoverage?.met === false ? coverageOf(journal) : undefined;
  if (!coverage) return undefined;
  return `Coverage of ${operationsLabel(coverage)} is ${coverage.operations.percent}%, below --min-coverage ${journal.minCoverage?.percent}.`;
}

export function describeEmptiness(journal: ReviewedJournal): string | undefined {
  return tallyOf(journal).status === 'empty' ? 'No test was sent, so the run cannot pass.' : undefined;
}

/** What is wrong with a run as a whole. */
export function problemsOf(journal: ReviewedJournal): string[] {
  return [
    whyUnfinished(journal),
    journal.end?.stopped === 'bail' && 'The run stopped at its first failure (--bail).',
    describeShortfall(journal),
    describeNoUpdate(journal),
    describeMissing(journal),
    describeObservedFault(journal),
  ].filter((problem) => typeof problem === 'string');
}
