import { type Colors, colorsFor, count, printable } from '../../core/index.js';
import {
  type Counts,
  type Group,
  MARKS,
  type ReviewedJournal,
  type Standing,
  type SuiteTally,
  TINTS,
  type Topic,
  coverageOf,
  describeEntry,
  describeLeftover,
  describeMembers,
  digestOf,
  isShard,
  listMembers,
  tallyOf,
  whereOf,
} from '../analysis/index.js';
import type { PrepareReporter } from '../types.js';
import { explain } from './explain.js';
import { failuresIn } from './failures.js';
import {
  describeBaseline,
  describeCounts,
  describeCoverage,
  describeRun,
  describeUnprovoked,
  gapsOf,
  problemsOf,
} from './summary.js';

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
    yield* ['', colors.yellow(`${MARKS.blocked} ${cause}`), ...listMembers(group).map(indent)];
  }

  yield* list('Known failures', '~', [...known.values()].map(brief));
  yield* list('Failed, and tolerated', '~', [...tolerated.values()].map(brief));
  const fixed = (journal.baseline?.fixed ?? []).map((entry) => printable(describeEntry(entry, journal)));
  yield* list('No longer failing', MARKS.passed, fixed);
  yield* list('Warnings', '△', [...warnings.values()].map(brief));

  if (skipped.size > 0) yield heading('Skipped');
  for (const [reason, group] of skipped) {
    yield* ['', `${MARKS.skipped} ${printable(reason)}`, ...listMembers(group).map(colors.dim).map(indent)];
  }

  yield* list('Not exercised', '○', unexercised(journal, colors));
  const leftovers = (journal.end?.leftovers ?? []).map((leftover) => printable(describeLeftover(leftover)));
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

const LOOKS = {
  passed: [MARKS.passed, 'green'],
  broken: [MARKS.failed, 'red'],
  unverified: [MARKS.errored, 'red'],
  untidy: ['△', 'yellow'],
  unchecked: ['△', 'yellow'],
} as const;

/** The last lines of the terminal report. */
function summary(journal: ReviewedJournal, warnings: number, colors: Colors): string[] {
  const { counts, suites } = tallyOf(journal);
  const parts = [tinted(counts, colors), ...(warnings > 0 ? [colors.yellow(count(warnings, 'warning'))] : [])];
  const notes = [describeBaseline(journal), describeCoverage(journal)].filter((note) => note !== undefined);
  return [
    ...(suites.length > 1 ? [...suiteLines(suites, colors), ''] : []),
    ...notes.map(printable),
    ...problemsOf(journal).map((problem) => colors.red(printable(problem))),
    `${colors.bold(`${describeRun(journal)}:`)} ${parts.join(', ')}`,
  ];
}

function tinted(counts: Counts, colors: Colors): string {
  const tintOf = (standing: Standing) =>
    standing === 'known' || standing === 'tolerated' ? 'yellow' : TINTS[standing];
  return describeCounts(counts, (text, standing) => colors[counts[standing] > 0 ? tintOf(standing) : 'dim'](text));
}

function suiteLines(suites: SuiteTally[], colors: Colors): string[] {
  const width = Math.max(...suites.map(({ name }) => printable(name).length));
  const lines = suites.map(({ name, counts, state, remark }) => {
    const [mark, tint] = LOOKS[state];
    return `${colors[tint](mark)} ${printable(name).padEnd(width)}  ${tinted(counts, colors)}${remark ? ` (${remark})` : ''}`;
  });
  const broken = suites.filter(({ state }) => state === 'broken').map(({ name }) => printable(name));
  return broken.length > 0 ? [...lines, colors.red(`Would break: ${broken.join(', ')}`)] : lines;
}
