// A summary for a pull request or a CI job.
import { NO_COLORS } from '../../core/index.js';
import {
  CLASS_NAMES,
  type RankedCause,
  type ReviewedJournal,
  type SuiteTally,
  accessTablesOf,
  groupsOf,
  tallyOf,
} from '../analysis/index.js';
import type { PrepareReporter } from '../types.js';
import { accessLines } from './access-lines.js';
import { causesByClass, describeExtent, describeNextStep, linesOfCause } from './cause-lines.js';
import { type FailureText, MOST_IN_FULL, failuresIn } from './failures.js';
import { fileReporter } from './file.js';
import { COMMENT_BYTES, type Section, block, bullet, code, withSections } from './markdown-text.js';
import { describeBaseline, listFixed } from './baseline-lines.js';
import { describeObserved, listAccepted, listMissing } from './observed-lines.js';
import {
  describeAccess,
  describeCounts,
  describeCoverage,
  describeRun,
  listGroups,
  listLeftovers,
  listUnchecked,
  listUnexercised,
  problemsOf,
} from './summary.js';

const MOST_LINES = 40;
const ACCESS_LAYOUT = { most: 20, width: 120, colors: NO_COLORS };

const HEADLINES = {
  passed: '✅ Passed',
  failed: '❌ Failed',
  empty: '❌ No test was sent',
  unfinished: '❌ Unfinished',
};
const SUITE_MARKS = { passed: '✅', broken: '❌', unverified: '❌', untidy: '⚠️', unchecked: '⚠️' };

export const prepare: PrepareReporter = fileReporter('summary.md', (journal) => [
  renderMarkdown(journal, COMMENT_BYTES),
]);

export function renderMarkdown(journal: ReviewedJournal, limit: number): string {
  const { status, counts } = tallyOf(journal);
  const gates = [describeBaseline(journal, code), describeObserved(journal, code)];
  const head = [
    `## waybill: ${HEADLINES[status]}`,
    `**${describeRun(journal)}:** ${describeCounts(counts)}`,
    ...problemsOf(journal).map((problem) => `**${problem}**`),
    ...causesByClass(journal).map(([one, causes]) => `**${CLASS_NAMES[one].many}:** ${describeExtent(causes)}`),
    ...[describeNextStep(journal), describeAccess(journal), describeCoverage(journal), ...gates].filter(Boolean),
  ].join('\n\n');
  return withSections(head, sectionsOf(journal), { limit, fullList: 'report.json' });
}

function sectionsOf(journal: ReviewedJournal): Section[] {
  const { errored, blocked, known, tolerated, warnings } = groupsOf(journal);
  const { suites } = tallyOf(journal);
  const classes = causesByClass(journal);
  const isLong = (causes: RankedCause[]): boolean => causes.length > MOST_IN_FULL;
  return [
    { title: 'Suites', items: suites.length > 1 ? suites.map(suiteItem) : [] },
    ...classes.map(([one, causes]) => ({
      title: CLASS_NAMES[one].many,
      items: isLong(causes) ? causes.map(causeItem) : failureItems(failuresIn(journal, one)),
    })),
    { title: 'Access', items: accessItems(journal) },
    { title: 'Errored', items: listGroups(errored).map(bullet) },
    { title: 'Blocked', items: listGroups(blocked).map(bullet) },
    { title: 'No longer run', items: listMissing(journal).map(bullet) },
    { title: 'Accepted by --update-observed', items: listAccepted(journal).map(bullet) },
    { title: 'No longer failing', items: listFixed(journal).map(bullet) },
    { title: 'Not undone', items: listLeftovers(journal).map(bullet) },
    { title: 'Known failures', items: listGroups(known).map(bullet), isFolded: true },
    { title: 'Failed, and tolerated', items: listGroups(tolerated).map(bullet), isFolded: true },
    { title: 'Warnings', items: listGroups(warnings).map(bullet), isFolded: true },
    { title: 'Not exercised', items: listUnexercised(journal).map(bullet), isFolded: true },
    { title: 'Unchecked bodies', items: listUnchecked(journal).map(bullet), isFolded: true },
    ...classes.map(([one, causes]) => ({
      title: `${CLASS_NAMES[one].many}, in full`,
      items: isLong(causes) ? failureItems(failuresIn(journal, one)) : [],
      isFolded: true,
    })),
  ];
}

function suiteItem({ name, counts, state, remark }: SuiteTally): string {
  const note = state === 'broken' ? '**would break**' : remark;
  return `- ${SUITE_MARKS[state]} ${code(name)}: ${describeCounts(counts)}${note ? ` (${note})` : ''}`;
}

function* failureItems(failures: Iterable<FailureText>): Iterable<string> {
  for (const { title, exchange, lines } of failures) {
    // The last lines are kept, because the curl line is among them.
    const kept = lines.length > MOST_LINES ? [...lines.slice(0, MOST_LINES - 10), '…', ...lines.slice(-9)] : lines;
    yield `**${code(title)}** ${exchange && code(exchange)}\n\n${block(kept)}`;
  }
}

function accessItems(journal: ReviewedJournal): string[] {
  return accessTablesOf(journal).map((table) => {
    const title = journal.suites.length > 1 ? `**${code(table.suite)}**\n\n` : '';
    return title + block(accessLines(table, ACCESS_LAYOUT).lines);
  });
}

function causeItem(cause: RankedCause): string {
  const { what, where, said, guessed } = linesOfCause(cause);
  const remarks = [said && `the server said ${code(said)}`, guessed && `guessed ${code(guessed)}`].filter(Boolean);
  return bullet({ text: what, where }) + (remarks.length > 0 ? `: ${remarks.join(', ')}` : '');
}
