// A summary for a pull request or a CI job. Outside text stands only in code, where nothing is markup or a mention.
import { printable, shorten } from '../../core/index.js';
import {
  type Group,
  type ReviewedJournal,
  type SuiteTally,
  type Topic,
  coverageOf,
  describeEntry,
  describeLeftover,
  describeMembers,
  digestOf,
  isShard,
  tallyOf,
  whereOf,
} from '../analysis/index.js';
import type { PrepareReporter } from '../types.js';
import { type Failure, failuresIn } from './failures.js';
import { fileReporter } from './file.js';
import {
  describeBaseline,
  describeCounts,
  describeCoverage,
  describeRun,
  describeUnprovoked,
  gapsOf,
  problemsOf,
} from './summary.js';

/** GitHub takes a comment of 65,536 characters. The rest is room for what a workflow adds. */
const COMMENT_BYTES = 60_000;
const LONGEST_TEXT = 500;
const LONGEST_LINE = 2000;
const MOST_LINES = 40;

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
  /** It does not fail the run, so it starts closed. */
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
    ...[describeCoverage(journal), baseline].filter(Boolean),
  ].join('\n\n');
  text += '\n';
  // A long section leaves room for those after it.
  for (const section of sectionsOf(journal)) text += renderSection(section, (limit - Buffer.byteLength(text)) * 0.7);
  return text;
}

function renderSection({ title, items, isFolded }: Section, room: number): string {
  let [body, used, shown, more] = ['', 200, 0, 0];
  for (const item of items) {
    used += Buffer.byteLength(item) + 1;
    if (used > room) more += 1;
    else [body, shown] = [`${body}${item}\n`, shown + 1];
  }
  if (shown + more === 0 || room < 200) return '';
  if (more > 0) body += `\n… and ${more} more, which report.json lists.\n`;
  if (!isFolded) return `\n### ${title}\n\n${body}`;
  return `\n<details><summary>${title} (${shown + more})</summary>\n\n${body}\n</details>\n`;
}

function sectionsOf(journal: ReviewedJournal): Section[] {
  const { errored, blocked, known, tolerated, warnings } = digestOf(journal);
  const { suites } = tallyOf(journal);
  const coverage = isShard(journal) ? undefined : coverageOf(journal);
  const topics = (groups: Map<string, Group<Topic>>): string[] =>
    [...groups.values()].map((group) => item(group.first.title, whereOf(group)));
  const gaps = [...(coverage ? gapsOf(coverage) : [])].map(([why, group]) => item(why, describeMembers(group)));
  const unprovoked = coverage && describeUnprovoked(coverage);
  const fixed = (journal.baseline?.fixed ?? []).map((entry) => item(describeEntry(entry, journal)));
  return [
    { title: 'Suites', items: suites.length > 1 ? suites.map(suiteItem) : [] },
    { title: 'Failed', items: failureItems(failuresIn(journal)) },
    { title: 'Errored', items: topics(errored) },
    { title: 'Blocked', items: topics(blocked) },
    { title: 'No longer failing', items: fixed },
    { title: 'Left on the server', items: (journal.end?.leftovers ?? []).map((one) => item(describeLeftover(one))) },
    { title: 'Known failures', items: topics(known), isFolded: true },
    { title: 'Failed, and tolerated', items: topics(tolerated), isFolded: true },
    { title: 'Warnings', items: topics(warnings), isFolded: true },
    { title: 'Not exercised', items: unprovoked ? [...gaps, item(unprovoked)] : gaps, isFolded: true },
  ];
}

function suiteItem({ name, counts, state, remark }: SuiteTally): string {
  const note = state === 'broken' ? ' (**would break**)' : remark ? ` (${remark})` : '';
  return `- ${SUITE_MARKS[state]} ${code(name)}: ${describeCounts(counts)}${note}`;
}

function* failureItems(failures: Iterable<Failure>): Iterable<string> {
  for (const { title, exchange, lines } of failures) {
    // The end has the curl line.
    const kept = lines.length > MOST_LINES ? [...lines.slice(0, MOST_LINES - 10), '…', ...lines.slice(-9)] : lines;
    const text = kept.map((line) => shorten(line, LONGEST_LINE)).join('\n');
    const fence = fenceFor(text, 3);
    yield `**${code(title)}** ${exchange && code(exchange)}\n\n${fence}text\n${text}\n${fence}\n`;
  }
}

function item(text: string, where?: string): string {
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
