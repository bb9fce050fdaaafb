// The closing sentences of a report, which the terminal and Markdown share.
import { count } from '../../core/index.js';
import {
  type Counts,
  type Coverage,
  GAPS,
  type Gap,
  Groups,
  type Ratio,
  type ReviewedJournal,
  STANDINGS,
  type Standing,
  coverageOf,
  formatDuration,
  isShard,
  tallyOf,
  whyUnfinished,
} from '../analysis/index.js';

const GAP_LABELS: Record<Gap, string> = {
  refused: 'Only refused',
  errored: 'No reply',
  blocked: 'Blocked',
  skipped: 'Skipped',
  excluded: 'Excluded',
};

/** `12 passed, 1 failed`. */
export function describeCounts(
  counts: Counts,
  paint: (text: string, standing: Standing) => string = (text) => text,
): string {
  const shown = STANDINGS.filter((standing) => standing === 'passed' || counts[standing] > 0);
  return shown.map((standing) => paint(`${counts[standing]} ${standing}`, standing)).join(', ');
}

/** `13 tests in 2.1 s`. */
export function describeRun({ counts, start, end }: ReviewedJournal): string {
  const total = Object.values(counts).reduce((sum, amount) => sum + amount, 0);
  const time = end ? ` in ${formatDuration(end.endedAt - start.startedAt)}` : '';
  return `${count(total, 'test')}${time}${start.shard ? ` (shard ${start.shard.index}/${start.shard.count})` : ''}`;
}

export function describeCoverage(journal: ReviewedJournal): string | undefined {
  const coverage = coverageOf(journal);
  if (!coverage) return undefined;
  const share = ({ covered, total, percent }: Ratio, what: string): string =>
    `${covered} of ${total} ${what} (${percent}%)`;
  const shares = `${share(coverage.operations, 'operations')}, ${share(coverage.statuses, 'declared statuses')}`;
  return `Coverage${isShard(journal) ? ' of this shard' : ''}: ${shares}`;
}

/** The operations that were not exercised, under each reason. */
export function gapsOf({ apis }: Coverage): Groups<void> {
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

/** `Never provoked: 400 of 3 operations, 404 of 1 operation`. */
export function describeUnprovoked({ apis }: Coverage): string | undefined {
  const tally = new Map<string, number>();
  for (const { status, gap } of apis.flatMap(({ operations }) => operations).flatMap(({ statuses }) => statuses)) {
    if (gap === 'unprovoked') tally.set(status, (tally.get(status) ?? 0) + 1);
  }
  const parts = [...tally].map(([status, amount]) => `${status} of ${count(amount, 'operation')}`).toSorted();
  return parts.length > 0 ? `Never provoked: ${parts.join(', ')}` : undefined;
}

export function describeShortfall(journal: ReviewedJournal): string | undefined {
  if (journal.minCoverage?.met !== false) return undefined;
  const reached = coverageOf(journal)?.operations.percent;
  return `Coverage of operations is ${reached}%, below --min-coverage ${journal.minCoverage.percent}.`;
}

export function describeEmptiness(journal: ReviewedJournal): string | undefined {
  return tallyOf(journal).status === 'empty' ? 'No test was sent, so the run cannot pass.' : undefined;
}

export function describeNoUpdate({ baseline }: ReviewedJournal): string | undefined {
  return baseline?.notUpdated && `The baseline was not updated: ${baseline.notUpdated}.`;
}

/** What is wrong with a run as a whole. */
export function problemsOf(journal: ReviewedJournal): string[] {
  const { end } = journal;
  return [
    whyUnfinished(journal) ?? (end?.stopped && 'The run stopped at its first failure (--bail).'),
    describeShortfall(journal),
    describeNoUpdate(journal),
  ].filter((problem) => typeof problem === 'string');
}

/** What became of the baseline, if there is news. */
export function describeBaseline(journal: ReviewedJournal, quote = (text: string) => text): string | undefined {
  const { baseline, suites } = journal;
  if (baseline?.otherSuites) {
    const list = (names: string[]): string => quote(names.map((name) => `"${name}"`).join(', '));
    const [theirs, ours] = [list(baseline.otherSuites), list(suites.map(({ name }) => name))];
    return `${quote(baseline.file)} has entries for ${theirs} and none for ${ours}. If a suite was renamed, rename it there too.`;
  }
  if (baseline?.updated) {
    return `Wrote ${quote(baseline.file)}: ${count(baseline.updated.added, 'failure')} added, ${baseline.updated.removed} removed.`;
  }
  const fixed = baseline?.fixed.length ?? 0;
  if (fixed === 0) return undefined;
  const [entries, them] = fixed === 1 ? ['entry no longer fails', 'it'] : ['entries no longer fail', 'them'];
  return `${fixed} baseline ${entries}: --update-baseline removes ${them}.`;
}
