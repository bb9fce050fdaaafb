import { shortPath } from '../../config/index.js';
import { type Colors, type Host, colorsFor, count, printable, shellWord } from '../../core/index.js';
import {
  CLASS_NAMES,
  type Counts,
  FAILURE_CLASSES,
  MARKS,
  type Members,
  type ReviewedJournal,
  type SuiteTally,
  TINTS,
  accessTablesOf,
  describeMembers,
  groupsOf,
  listMembers,
  rankedCausesOf,
  suitePrefix,
  tallyOf,
} from '../analysis/index.js';
import type { PrepareReporter } from '../types.js';
import { accessLines } from './access-lines.js';
import { describeNextStep } from './cause-lines.js';
import { causeScreen } from './cause-screen.js';
import { explain } from './explain.js';
import { MOST_IN_FULL, causesByFirstTest, failuresIn } from './failures.js';
import { describeBaseline, listFixed } from './baseline-lines.js';
import type { ListItem } from './list-item.js';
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

const SCREEN = { lines: 40, columns: 120, leastColumns: 60 };
/** The most lines of a list that does not fail the run. */
const LIST_LINES = { brief: 5, usual: 20, full: Infinity };

type Length = keyof typeof LIST_LINES;

const SUITE_LOOKS = {
  passed: [MARKS.passed, 'green'],
  broken: [MARKS.failed, 'red'],
  unverified: [MARKS.errored, 'red'],
  untidy: ['△', 'yellow'],
  unchecked: ['△', 'yellow'],
} as const;

export const prepare: PrepareReporter = ({ host, options }) => ({
  async report(journal) {
    const isFull = options.full === true || options.full === 'true';
    for (const line of render(journal, host, isFull ? 'full' : lengthFor(journal))) host.out.write(`${line}\n`);
    return {};
  },
});
prepare.options = ['export', 'full'];

function lengthFor(journal: ReviewedJournal): Length {
  return causesByFirstTest(journal).size + groupsOf(journal).errored.size > MOST_IN_FULL ? 'brief' : 'usual';
}

function* render(journal: ReviewedJournal, host: Host, length: Length): Iterable<string> {
  const colors = colorsFor(host, host.out);
  const width = Math.max(host.out.columns ?? SCREEN.columns, SCREEN.leastColumns);
  const { errored, warnings } = groupsOf(journal);
  const details = length === 'brief' ? [] : [...failures(journal, colors)];
  const { lines: others, isCut } = lists(journal, colors, length, width);
  yield* [...details, ...others];

  const hasCauses = rankedCausesOf(journal).length + errored.size > 0;
  const hasScrolledAway = details.length + others.length > SCREEN.lines;
  const endsWithCauses = length === 'brief' || (hasCauses && hasScrolledAway);
  if (endsWithCauses) yield* causeScreen(journal, colors, width);
  yield '';
  const nextStep = describeNextStep(journal);
  if (endsWithCauses && nextStep) yield nextStep;
  if (length === 'brief' || isCut) yield `All of it in full: ${fullReportLine(journal, host)}`;
  yield* summary(journal, warnings.size, colors);
}

function fullReportLine({ dirs, baseline, observed }: ReviewedJournal, { cwd }: Host): string {
  const gates = [baseline ? ['--baseline', baseline.file] : [], observed ? ['--observed', observed.file] : []];
  const words = [
    'waybill',
    'report',
    ...dirs.map((dir) => shortPath(dir, cwd)),
    ...gates.flat(),
    '-r',
    'cli',
    '--reporter-cli-full',
  ];
  return words.map(shellWord).join(' ');
}

function heading(text: string, colors: Colors): string[] {
  return ['', colors.bold(colors.underline(text))];
}

/** Each cause of a failed or errored test, in full. */
function* failures(journal: ReviewedJournal, colors: Colors): Iterable<string> {
  let number = 0;
  for (const wanted of FAILURE_CLASSES) {
    const before = number;
    for (const { title, exchange, lines } of failuresIn(journal, wanted, colors)) {
      if (number === before) yield* heading(CLASS_NAMES[wanted].many, colors);
      number += 1;
      yield* ['', `${colors.bold(`${number}) ${printable(title)}`)}  ${colors.dim(printable(exchange))}`];
      yield* lines.map(indent);
    }
  }

  const { errored } = groupsOf(journal);
  if (errored.size > 0) yield* heading('Errored', colors);
  for (const group of errored.values()) {
    const [cause = '', ...rest] = explain(group.first.result, colors);
    yield* ['', colors.red(cause), ...[...listMembers(group), ...rest].map(indent)];
  }
}

/** All that is no cause of a failure, and whether any of it is left out. */
function lists(
  journal: ReviewedJournal,
  colors: Colors,
  length: Length,
  width: number,
): { lines: string[]; isCut: boolean } {
  const { blocked, known, tolerated, warnings, skipped } = groupsOf(journal);
  const lines: string[] = [];
  let isCut = false;

  function list(title: string, mark: string, items: ListItem[], most = LIST_LINES[length]): void {
    if (items.length > 0) lines.push(...heading(title, colors), '');
    for (const { text, where } of items.slice(0, most)) {
      const aside = where === undefined ? '' : `  ${colors.dim(`(${printable(where)})`)}`;
      lines.push(`${colors.yellow(mark)} ${printable(text)}${aside}`);
    }
    if (items.length > most) lines.push(`… and ${items.length - most} more`);
    isCut ||= items.length > most;
  }

  /** Each reason above its tests, or on one line with them if that would take more than a screen. */
  function listWithTests(title: string, mark: string, groups: [reason: string, tests: Members][]): void {
    const long = groups.flatMap(([reason, tests]) => [
      '',
      `${colors.yellow(mark)} ${printable(reason)}`,
      ...listMembers(tests).map(colors.dim).map(indent),
    ]);
    const fits = length === 'full' || (length === 'usual' && long.length <= SCREEN.lines);
    if (fits) {
      if (groups.length > 0) for (const line of [...heading(title, colors), ...long]) lines.push(line);
      return;
    }
    const largestFirst = groups.toSorted(([, one], [, other]) => other.size - one.size);
    list(
      title,
      mark,
      largestFirst.map(([text, tests]) => ({ text, where: describeMembers(tests, 1) })),
    );
    isCut ||= groups.length > 0;
  }

  for (const table of accessTablesOf(journal)) {
    const shown = accessLines(table, { most: LIST_LINES[length], width, colors });
    const title = printable(`${suitePrefix(journal, table.suite)}Access`);
    for (const line of [...heading(title, colors), '', ...shown.lines]) lines.push(line);
    isCut ||= shown.isCut;
  }
  const blocks = [...blocked.values()].map((group): [string, Members] => {
    const { blocker, title } = group.first;
    return [blocker ? `By "${blocker}"` : title, group];
  });
  listWithTests('Blocked', MARKS.blocked, blocks);
  list('No longer run', MARKS.failed, listMissing(journal));
  list('Accepted by --update-observed', '△', listAccepted(journal));
  list('Known failures', MARKS.known, listGroups(known));
  list('Failed, and tolerated', MARKS.tolerated, listGroups(tolerated));
  list('No longer failing', MARKS.passed, listFixed(journal));
  list('Warnings', '△', listGroups(warnings));
  listWithTests('Skipped', MARKS.skipped, [...skipped]);
  list('Not exercised', '○', listUnexercised(journal, length === 'brief' ? 1 : 3, LIST_LINES[length]));
  list('Unchecked bodies', '○', listUnchecked(journal, length === 'brief' ? 1 : 3));
  list('Not undone', '△', listLeftovers(journal), Infinity);
  return { lines, isCut };
}

function indent(line: string): string {
  return line && `   ${line}`;
}

/** The last lines of the terminal report. */
function summary(journal: ReviewedJournal, warnings: number, colors: Colors): string[] {
  const { counts, suites } = tallyOf(journal);
  const parts = [tinted(counts, colors), ...(warnings > 0 ? [colors.yellow(count(warnings, 'warning'))] : [])];
  const notes = [
    describeBaseline(journal),
    describeObserved(journal),
    describeAccess(journal),
    describeCoverage(journal),
  ].filter((note) => note !== undefined);
  return [
    ...(suites.length > 1 ? [...suiteLines(suites, colors), ''] : []),
    ...notes.map(printable),
    ...problemsOf(journal).map((problem) => colors.red(printable(problem))),
    `${colors.bold(`${describeRun(journal)}:`)} ${parts.join(', ')}`,
  ];
}

function tinted(counts: Counts, colors: Colors): string {
  return describeCounts(counts, (text, verdict) => colors[counts[verdict] > 0 ? TINTS[verdict] : 'dim'](text));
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
