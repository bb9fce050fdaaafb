// A summary for a pull request or a CI job.
// Text from a spec or a server appears only in code spans and blocks, where it cannot become markup or a mention.
import { NO_COLORS, printable, shorten } from '../../core/index.js';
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
import {
  type ListItem,
  describeAccess,
  describeBaseline,
  describeCounts,
  describeCoverage,
  describeRun,
  listFixed,
  listGroups,
  listLeftovers,
  listUnchecked,
  listUnexercised,
  problemsOf,
} from './summary.js';

/** GitHub takes a comment of 65,536 characters. The rest is room for what a workflow adds. */
const COMMENT_BYTES = 60_000;
/** Room for a section's title and its last line. */
const SECTION_FRAME_BYTES = 200;
const LONGEST_TEXT = 500;
const LONGEST_LINE = 2000;
const MOST_LINES = 40;
const ACCESS_LAYOUT = { most: 20, width: 120, colors: NO_COLORS };

const HEADLINES = {
  passed: '✅ Passed',
  failed: '❌ Failed',
  empty: '❌ No test was sent',
  unfinished: '❌ Unfinished',
};
const SUITE_MARKS = { passed: '✅', broken: '❌', unverified: '❌', untidy: '⚠️', unchecked: '⚠️' };

interface Section {
  title: string;
  items: Iterable<string>;
  /** It starts closed, since it does not fail the run or only adds detail. */
  isFolded?: boolean;
}

export const prepare: PrepareReporter = fileReporter('summary.md', (journal) => [
  renderMarkdown(journal, COMMENT_BYTES),
]);

/** At most `limit` bytes, but never less than the heading. It is cut between items, so no block is left open. */
export function renderMarkdown(journal: ReviewedJournal, limit: number): string {
  const { status, counts } = tallyOf(journal);
  const baseline = describeBaseline(journal, code);
  let text = [
    `## waybill: ${HEADLINES[status]}`,
    `**${describeRun(journal)}:** ${describeCounts(counts)}`,
    ...problemsOf(journal).map((problem) => `**${problem}**`),
    ...causesByClass(journal).map(([one, causes]) => `**${CLASS_NAMES[one].many}:** ${describeExtent(causes)}`),
    ...[describeNextStep(journal), describeAccess(journal), describeCoverage(journal), baseline].filter(Boolean),
  ].join('\n\n');
  text += '\n';
  // A section may take 70% of what is left, so that a long one leaves room for those after it.
  for (const section of sectionsOf(journal)) text += renderSection(section, (limit - Buffer.byteLength(text)) * 0.7);
  return text;
}

function renderSection({ title, items, isFolded }: Section, room: number): string {
  let body = '';
  let used = SECTION_FRAME_BYTES;
  let total = 0;
  let more = 0;
  for (const item of items) {
    total += 1;
    used += Buffer.byteLength(item) + 1;
    if (used > room) more += 1;
    else body += `${item}\n`;
  }
  if (total === 0 || room < SECTION_FRAME_BYTES) return '';
  if (more > 0) body += `\n… and ${more} more, which report.json lists.\n`;
  if (!isFolded) return `\n### ${title}\n\n${body}`;
  return `\n<details><summary>${title} (${total})</summary>\n\n${body}\n</details>\n`;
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

function block(lines: string[]): string {
  const text = lines.map((line) => shorten(line, LONGEST_LINE)).join('\n');
  const fence = fenceFor(text, 3);
  return `${fence}text\n${text}\n${fence}\n`;
}

function causeItem(cause: RankedCause): string {
  const { what, where, said, guessed } = linesOfCause(cause);
  const remarks = [said && `the server said ${code(said)}`, guessed && `guessed ${code(guessed)}`].filter(Boolean);
  return bullet({ text: what, where }) + (remarks.length > 0 ? `: ${remarks.join(', ')}` : '');
}

function bullet({ text, where }: ListItem): string {
  return `- ${code(text)}${where ? ` (${code(where)})` : ''}`;
}

function code(outside: string): string {
  const text = shorten(printable(outside), LONGEST_TEXT).trim() || ' ';
  const fence = fenceFor(text, 1);
  return text.includes('`') ? `${fence} ${text} ${fence}` : fence + text + fence;
}

/** More backticks than the text has in a row, so that it cannot end its own code. */
function fenceFor(text: string, least: number): string {
  return '`'.repeat((text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length + 1), least));
}
