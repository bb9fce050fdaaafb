import { type Colors, colorsFor, count, printable } from '../../core/index.js';
import {
  type Counts,
  MARKS,
  type ReviewedJournal,
  type SuiteTally,
  TINTS,
  groupsOf,
  listMembers,
  tallyOf,
} from '../analysis/index.js';
import type { PrepareReporter } from '../types.js';
import { explain } from './explain.js';
import { failuresIn } from './failures.js';
import {
  type ListItem,
  describeBaseline,
  describeCounts,
  describeCoverage,
  describeRun,
  listFixed,
  listGroups,
  listLeftovers,
  listUnexercised,
  problemsOf,
} from './summary.js';

/** The most lines of a list that does not fail the run. */
const MAX_LINES = 20;

const SUITE_LOOKS = {
  passed: [MARKS.passed, 'green'],
  broken: [MARKS.failed, 'red'],
  unverified: [MARKS.errored, 'red'],
  untidy: ['△', 'yellow'],
  unchecked: ['△', 'yellow'],
} as const;

export const prepare: PrepareReporter = ({ host }) => ({
  async report(journal) {
    for (const line of render(journal, colorsFor(host, host.out))) host.out.write(`${line}\n`);
    return {};
  },
});

function* render(journal: ReviewedJournal, colors: Colors): Iterable<string> {
  const { failed, errored, blocked, known, tolerated, warnings, skipped } = groupsOf(journal);
  const heading = (text: string): string => `\n${colors.bold(colors.underline(text))}`;
  function* list(title: string, mark: string, items: ListItem[], most = MAX_LINES): Iterable<string> {
    if (items.length > 0) yield `${heading(title)}\n`;
    for (const { text, where } of items.slice(0, most)) {
      const aside = where === undefined ? '' : `  ${colors.dim(`(${printable(where)})`)}`;
      yield `${colors.yellow(mark)} ${printable(text)}${aside}`;
    }
    if (items.length > most) yield `… and ${items.length - most} more; -r json lists them all.`;
  }

  if (failed.size > 0) yield heading('Failed');
  let number = 0;
  for (const { title, exchange, lines } of failuresIn(journal, colors)) {
    number += 1;
    yield `\n${colors.bold(`${number}) ${printable(title)}`)}  ${colors.dim(printable(exchange))}`;
    yield* lines.map(indent);
  }

  if (errored.size > 0) yield heading('Errored');
  for (const group of errored.values()) {
    const [cause = '', ...rest] = explain(group.first.result, colors);
    yield* ['', colors.red(cause), ...[...listMembers(group), ...rest].map(indent)];
  }

  if (blocked.size > 0) yield heading('Blocked');
  for (const group of blocked.values()) {
    const { blocker, title } = group.first;
    const cause = printable(blocker ? `By "${blocker}"` : title);
    yield* ['', colors.yellow(`${MARKS.blocked} ${cause}`), ...listMembers(group).map(indent)];
  }

  yield* list('Known failures', '~', listGroups(known));
  yield* list('Failed, and tolerated', '~', listGroups(tolerated));
  yield* list('No longer failing', MARKS.passed, listFixed(journal));
  yield* list('Warnings', '△', listGroups(warnings));

  if (skipped.size > 0) yield heading('Skipped');
  for (const [reason, group] of skipped) {
    yield* ['', `${MARKS.skipped} ${printable(reason)}`, ...listMembers(group).map(colors.dim).map(indent)];
  }

  yield* list('Not exercised', '○', listUnexercised(journal, 3, MAX_LINES));
  yield* list('Not undone', '△', listLeftovers(journal), Infinity);
  yield* ['', ...summary(journal, warnings.size, colors)];
}

function indent(line: string): string {
  return line && `   ${line}`;
}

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
  const tints = { ...TINTS, known: 'yellow', tolerated: 'yellow' } as const;
  return describeCounts(counts, (text, verdict) => colors[counts[verdict] > 0 ? tints[verdict] : 'dim'](text));
}

function suiteLines(suites: SuiteTally[], colors: Colors): string[] {
  const width = Math.max(...suites.map(({ name }) => printable(name).length));
  const lines = suites.map(({ name, counts, state, remark }) => {
    const [mark, tint] = SUITE_LOOKS[state];
    return `${colors[tint](mark)} ${printable(name).padEnd(width)}  ${tinted(counts, colors)}${remark ? ` (${remark})` : ''}`;
  });
  const broken = suites.filter(({ state }) => state === 'broken').map(({ name }) => printable(name));
  return broken.length > 0 ? [...lines, colors.red(`Would break: ${broken.join(', ')}`)] : lines;
}
