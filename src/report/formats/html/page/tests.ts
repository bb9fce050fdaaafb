// The view of the tests: the list, and beside it the test that is open.
import type { Row } from '../model.js';
import { type PageData, readDetail } from './data.js';
import { detailView } from './detail.js';
import { fill, h } from './dom.js';
import { createList } from './list.js';
import { formatNumber } from './parts.js';
import { FILTERS, type PageRoute, hrefOf, replaceRoute } from './route.js';
import { failuresFirst, isShown, matching } from './select.js';
import { createToolbar, shownBy } from './toolbar.js';

export interface TestsView {
  element: HTMLElement;
  show(route: PageRoute): void;
  /** Opens the test that many rows away, or else the one at that end of the list. */
  step(distance: number): void;
}

export function createTestsView(report: PageData): TestsView {
  const sorted = failuresFirst(report.rows);
  const [toolbar, list] = [createToolbar(report), createList(report.suites)];
  const found = h('p.found', { role: 'status' });
  const pane = h('article.detail', { tabindex: -1, 'aria-label': 'The open test' });
  const element = h('div.tests', h('div.side', toolbar.element, list.element, found), pane);
  let rows: Row[] = [];
  let open: Row | undefined;
  let filters = '';

  async function showDetail(row: Row, isNew: boolean): Promise<void> {
    const detail = await readDetail(row);
    if (open !== row) return;
    // The link that led here is about to go, and the focus with it.
    if (pane.contains(document.activeElement)) pane.focus();
    fill(pane, h('div.content', detailView(report, row, detail)));
    if (isNew) pane.scrollTop = 0;
  }

  return {
    element,
    show(route) {
      const [candidates, shown, before] = [matching(sorted, route, report), shownBy(route), open];
      rows = candidates.filter((row) => isShown(row, shown));
      // While the filters stay, the list keeps its place: on a phone, one comes back to it after each test.
      const filtersBefore = filters;
      filters = JSON.stringify(FILTERS.map((name) => route[name]));
      const usual = (filters === filtersBefore && rows.find((row) => row === before)) || rows[0];
      open = route.test === undefined ? usual : sorted.find(({ id }) => id === route.test);
      element.classList.toggle('has-test', route.test !== undefined);
      toolbar.show(route, candidates);
      const isFiltered = rows.length < sorted.length;
      const showAll = h('a', { href: hrefOf({ view: 'tests' }) }, 'Show all');
      fill(found, `${formatNumber(rows.length)} of ${formatNumber(sorted.length)}`, isFiltered && showAll);
      list.show(rows, open);
      if (open) return void showDetail(open, open !== before);
      const lack = route.test === undefined ? 'No test matches.' : 'This report has no such test.';
      fill(pane, h('p.nothing', lack, ' ', sorted.length > 0 && showAll.cloneNode(true)));
    },
    step(distance) {
      const next = rows[Math.min(Math.max((open ? rows.indexOf(open) : -1) + distance, 0), rows.length - 1)];
      if (next) replaceRoute({ test: next.id });
    },
  };
}
