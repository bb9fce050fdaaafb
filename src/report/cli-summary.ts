import { type Colors, count, printable } from '../core/index.js';
import type { ReviewedJournal } from './review.js';
import { describeBaseline, describeCounts, describeCoverage, describeRun, problemsOf } from './summary.js';
import { type Counts, type Standing, type SuiteTally, tallyOf } from './tally.js';
import { MARKS, TINTS } from './wording.js';

const LOOKS = {
  passed: [MARKS.passed, 'green'],
  broken: [MARKS.failed, 'red'],
  unverified: [MARKS.errored, 'red'],
  untidy: ['△', 'yellow'],
  unchecked: ['△', 'yellow'],
} as const;

/** The last lines of the terminal report. */
export function summary(journal: ReviewedJournal, warnings: number, colors: Colors): string[] {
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
