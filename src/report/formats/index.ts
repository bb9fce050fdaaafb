import type { LoadReporter } from '../types.js';

export { describeBaseline } from './baseline-lines.js';
export { explain, transcript } from './explain.js';
export { locationOf, namesFolder, writeReport } from './file.js';
export { type Annotation, addToJobSummary, printAnnotations } from './github-actions.js';
export { openLiveLine } from './live-line.js';
export { DIFF_COMMENT_BYTES, type Section, code, withSections } from './markdown-text.js';
export { describeLoss, describeMissing, describeObserved, describeObservedFault } from './observed-lines.js';
export { printServers, withProgress } from './progress.js';
export { describeCounts, describeShortfall, problemsOf } from './summary.js';
export { USUAL_REPORTS, removeReport, reportFileOf } from './written.js';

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
