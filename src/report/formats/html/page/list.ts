// The list of tests. Only the rows in sight are in the document, so its length costs nothing.
import { formatDuration } from '../../../analysis/index.js';
import type { Row, RunSummary } from '../model.js';
import { fill, h, styled } from './dom.js';
import { icon, pathOf } from './parts.js';
import { currentRoute, hrefOf } from './route.js';

const ROW_HEIGHT = 56;
const SPARE_ROWS = 8;

export interface List {
  element: HTMLElement;
  show(rows: Row[], selected: Row | undefined): void;
}

export function createList(suites: RunSummary['suites']): List {
  const sheet = h('div.sheet');
  const element = h('div.list', { role: 'listbox', 'aria-label': 'Tests', tabindex: 0 }, sheet);
  let rows: Row[] = [];
  let selected: Row | undefined;
  let drawn = '';

  function option(row: Row, index: number): HTMLElement {
    const attributes = {
      id: `row-${row.id}`,
      href: hrefOf({ ...currentRoute(), view: 'tests', test: row.id }),
      role: 'option',
      tabindex: -1,
      'aria-selected': row === selected,
      'aria-posinset': index + 1,
      'aria-setsize': rows.length,
    };
    const link = h(
      `a.row.${row.state}`,
      attributes,
      icon(row.state),
      h('span.title', h('span.soft', pathOf(row, suites)), h('span', row.name)),
      h('span.time', row.warned && icon('warning'), row.latency !== undefined && formatDuration(row.latency)),
      h('span.about', row.headline ?? [row.route, row.status].filter(Boolean).join(' → ')),
    );
    return styled(link, { top: `${index * ROW_HEIGHT}px`, height: `${ROW_HEIGHT}px` });
  }

  function draw(): void {
    const first = Math.max(Math.floor(element.scrollTop / ROW_HEIGHT) - SPARE_ROWS, 0);
    const end = first + Math.ceil(innerHeight / ROW_HEIGHT) + 2 * SPARE_ROWS;
    if (drawn === `${first}-${end}`) return;
    drawn = `${first}-${end}`;
    // A row that was clicked has the focus, and is about to be replaced.
    if (sheet.contains(document.activeElement)) element.focus();
    fill(
      sheet,
      rows.slice(first, end).map((row, at) => option(row, first + at)),
    );
  }

  element.addEventListener('scroll', draw);
  new ResizeObserver(draw).observe(element);
  return {
    element,
    show(...choice) {
      [rows, selected] = choice;
      styled(sheet, { height: `${rows.length * ROW_HEIGHT}px` });
      const top = Math.max(selected ? rows.indexOf(selected) : 0, 0) * ROW_HEIGHT;
      element.scrollTop = Math.min(Math.max(element.scrollTop, top + ROW_HEIGHT - element.clientHeight), top);
      element.setAttribute('aria-activedescendant', selected ? `row-${selected.id}` : '');
      drawn = '';
      draw();
    },
  };
}
