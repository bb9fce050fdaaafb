import type { LoadReporter } from './types.js';

export { type Coverage, coverageOf } from './coverage.js';
export { explain, transcript } from './explain.js';
export { isFolder } from './file.js';
export { type GateSettings, type Gates, openGates } from './gates.js';
export { withProgress } from './progress.js';
export { type ReviewedJournal, excuseOf, isShard, withoutShard } from './review.js';
export { describeBaseline, describeCounts, describeShortfall, problemsOf } from './summary.js';
export { tallyOf } from './tally.js';
export type { LoadReporter, PrepareReporter, Report, Reporter, ReporterContext, ReporterOptions } from './types.js';
export {
  MARKS,
  describeFinding,
  describeLeftover,
  describeWarning,
  exchangeOf,
  failuresOf,
  formatDuration,
  headlineOf,
  sourceOf,
  titleOf,
  whyUnfinished,
} from './wording.js';

/** The reporters that write to the terminal or to files. */
export const LOCAL_REPORTERS: [name: string, load: LoadReporter][] = [
  ['cli', () => import('./cli.js')],
  ['json', () => import('./json.js')],
  ['junit', () => import('./junit.js')],
  ['html', () => import('./html/index.js')],
  ['markdown', () => import('./markdown.js')],
  ['github', () => import('./github.js')],
  ['drift', () => import('./drift/index.js')],
];
