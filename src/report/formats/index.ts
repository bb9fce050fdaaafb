import type { LoadReporter } from '../types.js';

export { describeBaseline } from './baseline-lines.js';
export { explain, transcript } from './explain.js';
export { namesFolder } from './file.js';
export { openLiveLine } from './live-line.js';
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
