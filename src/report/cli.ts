import { type Colors, colorsFor, printable } from '../core/index.js';
import { summary } from './cli-summary.js';
import { coverageOf } from './coverage.js';
import { type Topic, digestOf, whereOf } from './digest.js';
import { explain } from './explain.js';
import { failuresIn } from './failures.js';
import { type Group, describeMembers, listMembers } from './groups.js';
import { type ReviewedJournal, isShard } from './review.js';
import { describeUnprovoked, gapsOf } from './summary.js';
import type { PrepareReporter } from './types.js';
import * as words from './wording.js';

/** Of a section that does not fail the run. */
const MAX_LINES = 20;

export const prepare: PrepareReporter = ({ host }) => ({
  async report(journal) {
    for (const line of render(journal, colorsFor(host, host.out))) host.out.write(`${line}\n`);
    return {};
  },
});

function* render(journal: ReviewedJournal, colors: Colors): Iterable<string> {
  const { failed, errored, blocked, known, tolerated, warnings, skipped } = digestOf(journal);
  const heading = (text: string): string => `\n${colors.bold(colors.underline(text))}`;
  function* list(title: string, mark: string, lines: string[], most = MAX_LINES): Iterable<string> {
    if (lines.length > 0) yield `${heading(title)}\n`;
    for (const line of lines.slice(0, most)) yield `${colors.yellow(mark)} ${line}`;
    if (lines.length > most) yield `… and ${lines.length - most} more; -r json lists them all.`;
  }
  const brief = (group: Group<Topic>): string =>
    `${printable(group.first.title)}  ${colors.dim(`(${printable(whereOf(group))})`)}`;

  if (failed.size > 0) yield heading('Failed');
  let number = 0;
  for (const { title, exchange, lines } of failuresIn(journal, colors)) {
    yield `\n${colors.bold(`${++number}) ${printable(title)}`)}  ${colors.dim(printable(exchange))}`;
    yield* lines.map(indent);
  }

  if (errored.size > 0) yield heading('Errored');
  for (const group of errored.values()) {
    const [cause = '', ...rest] = explain(group.first.result, colors);
    yield* ['', colors.red(cause), ...[...listMembers(group), ...rest].map(indent)];
  }

  if (blocked.size > 0) yield heading('Blocked');
  for (const group of blocked.values()) {
    const cause = printable(group.first.title.replace(/^Blocked by/, 'By'));
    yield* ['', colors.yellow(`${words.MARKS.blocked} ${cause}`), ...listMembers(group).map(indent)];
  }

  yield* list('Known failures', '~', [...known.values()].map(brief));
  yield* list('Failed, and tolerated', '~', [...tolerated.values()].map(brief));
  const fixed = (journal.baseline?.fixed ?? []).map((entry) => printable(words.describeEntry(entry, journal)));
  yield* list('No longer failing', words.MARKS.passed, fixed);
  yield* list('Warnings', '△', [...warnings.values()].map(brief));

  if (skipped.size > 0) yield heading('Skipped');
  for (const [reason, group] of skipped) {
    yield* ['', `${words.MARKS.skipped} ${printable(reason)}`, ...listMembers(group).map(colors.dim).map(indent)];
  }

  yield* list('Not exercised', '○', unexercised(journal, colors));
  const leftovers = (journal.end?.leftovers ?? []).map((leftover) => printable(words.describeLeftover(leftover)));
  yield* list('Left on the server', '△', leftovers, Infinity);
  yield* ['', ...summary(journal, warnings.size, colors)];
}

function unexercised(journal: ReviewedJournal, colors: Colors): string[] {
  const coverage = isShard(journal) ? undefined : coverageOf(journal);
  if (!coverage) return [];
  const gaps = [...gapsOf(coverage)].map(
    ([reason, group]) => `${printable(reason)}  ${colors.dim(`(${printable(describeMembers(group, 3))})`)}`,
  );
  const unprovoked = describeUnprovoked(coverage);
  return unprovoked ? gaps.toSpliced(MAX_LINES - 1, 0, printable(unprovoked)) : gaps;
}

function indent(line: string): string {
  return line && `   ${line}`;
}
