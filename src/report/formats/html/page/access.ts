// The `access` table: operations by actors, with a link from each cell to its test.
import {
  type AccessCell,
  type AccessOperation,
  type AccessTable,
  cellsIn,
  describeCell,
  describeExpected,
  describeOutcomes,
  worstFirst,
} from '../../../analysis/index.js';
import type { PageData } from './data.js';
import { type Child, h } from './dom.js';
import { card, icon } from './parts.js';
import { hrefOf } from './route.js';

const EXPLANATION =
  'A hole is a request that the server accepted although the table forbids it. Operations with a failure come first.';

export function accessView({ access, suites }: PageData): HTMLElement {
  const titleOf = ({ suite }: AccessTable): string => (suites.length > 1 ? `Access: ${suite}` : 'Access');
  const cards = access.map((table) =>
    card(
      titleOf(table),
      describeOutcomes(cellsIn(table)),
      h('p.padded.soft', EXPLANATION),
      grid(table, titleOf(table)),
    ),
  );
  return h('div.page.stack', cards);
}

/** For the overview. */
export function accessCard({ access }: PageData): Child {
  const link = h('a', { href: hrefOf({ view: 'access' }) }, 'The table');
  return access.length > 0 && card('Access', link, h('p.padded', describeOutcomes(access.flatMap(cellsIn))));
}

function grid({ actors, operations }: AccessTable, title: string): HTMLElement {
  const headings = ['Operation', ...actors].map((name) => h('th', { scope: 'col' }, name));
  const rows = failuresFirst(operations).map(({ key, cells }) =>
    h(
      'tr',
      h('th', { scope: 'row' }, h('code', key)),
      actors.map((actor) => cellView(cells.find((cell) => cell.actor === actor))),
    ),
  );
  // It scrolls, so the keyboard must be able to reach it.
  return h(
    'div.access',
    { role: 'region', 'aria-label': title, tabindex: 0 },
    h('table', { 'aria-label': title }, h('thead', h('tr', headings)), h('tbody', rows)),
  );
}

function failuresFirst(operations: AccessOperation[]): AccessOperation[] {
  const worstOf = ({ cells }: AccessOperation): AccessCell => cells.toSorted(worstFirst)[0] as AccessCell;
  return operations.toSorted((one, other) => worstFirst(worstOf(one), worstOf(other)));
}

function cellView(cell: AccessCell | undefined): HTMLElement {
  if (!cell) return h('td.soft', 'no test');
  const { outcome, verdict, reason, result } = cell;
  const words = [icon(verdict), describeCell(cell)];
  const saysWhy = outcome === 'not-tested' || outcome === 'allowed' || outcome === 'refused';
  return h(
    `td.${verdict}.${outcome}`,
    result ? h('a.outcome', { href: hrefOf({ test: result }) }, words) : h('span.outcome', words),
    h('p.place', `expected ${describeExpected(cell)}`),
    saysWhy && reason && h('p.place', reason),
  );
}
