import { count } from '../../../core/index.js';
import { leftoversOf } from '../../../journal/index.js';
import {
  type AccessCell,
  type AccessTable,
  type ReviewedJournal,
  accessTablesOf,
  coverageOf,
  describeLeftover,
  failingIn,
  suitePrefix,
  tallyOf,
  totalOf,
} from '../../analysis/index.js';
import { describeNextStep } from '../cause-lines.js';
import { describeBaseline, listFixed } from '../baseline-lines.js';
import { describeObserved, listMissing } from '../observed-lines.js';
import { describeCounts, problemsOf } from '../summary.js';
import type { PackWriter } from './blocks.js';
import type { RunSummary } from './model.js';
import { label } from './rows.js';
import type { Topics } from './topics.js';

const MAX_LINES = 1000;

/** `rowIds` has the id of the row of each test of access, by the id of its result. */
export function summaryOf(
  journal: ReviewedJournal,
  topics: Topics,
  leftOut: PackWriter['leftOut'],
  rowIds: Map<string, string>,
): RunSummary {
  const { start, end, suites, minCoverage } = journal;
  const tally = tallyOf(journal);
  return {
    title:
      suites.length > 3
        ? count(suites.length, 'suite')
        : label(suites.map(({ name }) => name).join(', ')) || 'No suite',
    ...bannerOf(journal),
    notices: noticesOf(journal, leftOut),
    waybill: start.waybill,
    startedAt: start.startedAt,
    durationMs: end && end.endedAt - start.startedAt,
    shard: start.shard && `${start.shard.index}/${start.shard.count}`,
    counts: tally.counts,
    suites: suites.map(({ name, baseUrl, spec }) => ({
      ...tally.suites.find((suite) => suite.name === name),
      name: label(name),
      baseUrl,
      spec: spec && `${spec.file} (${spec.version})`,
    })),
    topics: topics.listed,
    nextStep: describeNextStep(journal),
    unlisted: topics.unlisted,
    leftovers: lines(leftoversOf(journal), (record) => suitePrefix(journal, record.suite) + describeLeftover(record)),
    fixed: lines(listFixed(journal), ({ text }) => text),
    missing: lines(listMissing(journal), ({ text }) => text),
    access: accessTablesOf(journal).map((table) => linkedToRows(table, rowIds)),
    coverage: coverageOf(journal),
    minCoverage: minCoverage?.percent,
  };
}

function linkedToRows(table: AccessTable, rowIds: Map<string, string>): AccessTable {
  const link = (cell: AccessCell): AccessCell => ({
    ...cell,
    reason: cell.reason && label(cell.reason),
    result: rowIds.get(cell.result) ?? '',
  });
  return {
    ...table,
    operations: table.operations.map(({ key, cells }) => ({ key: label(key), cells: cells.map(link) })),
  };
}

function lines<T>(items: T[], describe: (item: T) => string): string[] {
  const more = items.length > MAX_LINES ? [`… and ${items.length - MAX_LINES} more`] : [];
  return [...items.slice(0, MAX_LINES).map(describe).map(label), ...more];
}

/** Green only if the run passed, and something in it was tested. */
function bannerOf(journal: ReviewedJournal): Pick<RunSummary, 'tone' | 'headline'> {
  const { status, counts } = tallyOf(journal);
  const failing = failingIn(counts);
  const total = totalOf(counts);
  if (status === 'unfinished') return { tone: failing > 0 ? 'failed' : 'warning', headline: 'The run did not finish' };
  if (failing > 0) {
    const verb = failing === counts.failed ? 'failed' : 'did not pass';
    return { tone: 'failed', headline: `${failing} of ${count(total, 'test')} ${verb}` };
  }
  if (status === 'failed') {
    return { tone: 'failed', headline: journal.minCoverage?.met === false ? 'Coverage is too low' : 'The run failed' };
  }
  if (status === 'empty' || total === counts.skipped) return { tone: 'warning', headline: 'Nothing was tested' };
  if (counts.known > 0) return { tone: 'passed', headline: `No new failures, ${counts.known} known` };
  return {
    tone: 'passed',
    headline: total === counts.passed ? `${count(total, 'test')} passed` : describeCounts(counts),
  };
}

function noticesOf(journal: ReviewedJournal, leftOut: PackWriter['leftOut']): string[] {
  const why = 'to keep this file small; -r json has them all.';
  return [
    ...problemsOf(journal),
    describeBaseline(journal),
    describeObserved(journal),
    leftOut.rows > 0 && `The list, the folders and the charts leave out ${count(leftOut.rows, 'test')} ${why}`,
    leftOut.details > 0 && `The details of ${count(leftOut.details, 'test')} are left out ${why}`,
  ].filter((notice) => typeof notice === 'string');
}
