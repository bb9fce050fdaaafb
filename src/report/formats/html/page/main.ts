// The script of the HTML report. It is bundled at build time, and written into each report.
import { capitalise, printable } from '../../../../core/index.js';
import { formatDuration } from '../../../analysis/index.js';
import { accessView } from './access.js';
import { coverageView } from './coverage.js';
import { readPageData } from './data.js';
import { fill, h, onClick } from './dom.js';
import { helpDialog, listenToKeys } from './keys.js';
import { latencyCards } from './latency.js';
import { overview } from './overview.js';
import { formatNumber, icon } from './parts.js';
import { VIEWS, type View, currentRoute, hrefOf, viewOf } from './route.js';
import { createTestsView } from './tests.js';
import { restoreTheme, switchTheme } from './theme.js';
import { timeline } from './timeline.js';

const report = readPageData();
const { title, tone, headline, notices, coverage, minCoverage, durationMs, shard } = report;
const tests = createTestsView(report);
const hasAccess = report.access.length > 0;
const views = VIEWS.filter((view) => view !== 'access' || hasAccess);
const help = helpDialog(views);

const NO_SPEC = 'This run had no spec to measure its coverage against.';
const NO_TABLE = 'This run had no test of access.';
const makers: Record<View, () => HTMLElement> = {
  overview: () => overview(report),
  tests: () => tests.element,
  timing: () => h('div.page.stack', timeline(report.rows), latencyCards(report)),
  coverage: () => (coverage ? coverageView(coverage, minCoverage) : h('p.nothing', NO_SPEC)),
  access: () => (hasAccess ? accessView(report) : h('p.nothing', NO_TABLE)),
};
const made: Partial<Record<View, HTMLElement>> = {};
const tabs = views.map((view) => h('a', { href: hrefOf({ view }) }, capitalise(view)));
const main = h('main', { tabindex: -1 });
let shown: string | undefined;

function show(): void {
  if (shown === location.hash) return;
  shown = location.hash;
  const route = currentRoute();
  const view = viewOf(route);
  const element = made[view] ?? makers[view]();
  made[view] = element;
  if (element.parentNode !== main) {
    fill(main, element).scrollTop = 0;
    // So that the arrow keys scroll it at once.
    if (document.activeElement === document.body) main.focus();
  }
  for (const [at, tab] of tabs.entries()) tab.setAttribute('aria-current', String(views[at] === view));
  if (view === 'tests') tests.show(route);
}

const subtitle = [title, shard && `shard ${shard}`, durationMs !== undefined && formatDuration(durationMs)];
const header = h(
  `header.top.${tone}`,
  h(
    'div.banner',
    icon(tone),
    h(
      'div',
      h(
        'h1',
        headline.replace(/\d+/g, (digits) => formatNumber(Number(digits))),
      ),
      h('p.soft', subtitle.filter(Boolean).join(' · ')),
    ),
  ),
  h('nav', tabs),
  h(
    'div.tools',
    onClick(h('button.keys', { title: 'Keys (?)' }, 'Keys'), () => help.showModal()),
    onClick(h('button', { title: 'Light or dark (t)', 'aria-label': 'Light or dark' }, h('span.theme')), switchTheme),
  ),
);

restoreTheme();
document.title = printable(`${headline} · ${title}`);
document.getElementById('plain')?.replaceWith(
  h(
    'div.app',
    header,
    notices.map((notice) => h('p.notice.warning', notice)),
    main,
    help,
  ),
);
addEventListener('hashchange', show);
listenToKeys(tests, help, views);
show();
