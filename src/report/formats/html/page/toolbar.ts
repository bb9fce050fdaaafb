// The search and the filters above the list.
import { capitalise } from '../../../../core/index.js';
import { type Row, STATES } from '../model.js';
import type { PageData } from './data.js';
import { fill, h, onClick } from './dom.js';
import { formatNumber, icon } from './parts.js';
import { type PageRoute, replaceRoute } from './route.js';
import { isShown } from './select.js';

export interface Toolbar {
  element: HTMLElement;
  /** `rows` are those that pass all filters but the verdicts. */
  show(route: PageRoute, rows: Row[]): void;
}

export function shownBy({ show }: PageRoute): string[] {
  return show?.split(',').filter(Boolean) ?? [];
}

export function createToolbar({ rows: all, suites, topics }: PageData): Toolbar {
  const filter = (name: keyof PageRoute, value: string): void =>
    replaceRoute({ [name]: value || undefined, test: undefined });
  let shown: string[] = [];

  const search = h('input', { type: 'search', placeholder: 'Search tests  ( / )', 'aria-label': 'Search tests' });
  search.addEventListener('input', () => filter('q', search.value));

  const options = suites.map(({ name }) => h('option', { value: name }, name));
  const suite = h('select', { 'aria-label': 'Suite' }, h('option', { value: '' }, 'All suites'), options);
  suite.addEventListener('change', () => filter('suite', suite.value));

  const kinds = ([...STATES, 'warning'] as const).filter((kind) => all.some((row) => isShown(row, [kind])));
  const chips = kinds.map((kind) => {
    const amount = h('span.soft');
    const button = h(`button.chip.${kind}`, icon(kind), kind === 'warning' ? 'Warned' : capitalise(kind), amount);
    const toggled = (): string[] => (shown.includes(kind) ? shown.filter((one) => one !== kind) : [...shown, kind]);
    return { kind, amount, button: onClick(button, () => filter('show', toggled().join())) };
  });

  const scopes = h('div.scopes');
  return {
    element: h(
      'div.toolbar',
      h('div.fields', search, suites.length > 1 && suite),
      h(
        'div.chips',
        { role: 'group', 'aria-label': 'Verdicts' },
        chips.map(({ button }) => button),
      ),
      scopes,
    ),
    show(route, rows) {
      shown = shownBy(route);
      if (search.value !== (route.q ?? '')) search.value = route.q ?? '';
      suite.value = route.suite ?? '';
      for (const { kind, amount, button } of chips) {
        amount.textContent = formatNumber(rows.filter((row) => isShown(row, [kind])).length);
        button.setAttribute('aria-pressed', String(shown.includes(kind)));
      }
      const { folder, operation, topic } = route;
      const named = { folder, operation, topic: topic && (topics[Number(topic)]?.title ?? 'An unknown cause') };
      const scope = ([name, text]: [string, string | undefined]): HTMLElement | false =>
        text !== undefined &&
        onClick(h('button.scope', { title: 'Remove this filter' }, h('span', text || 'No folder'), '×'), () =>
          filter(name as keyof PageRoute, ''),
        );
      fill(scopes, Object.entries(named).map(scope));
    },
  };
}
