import { h, onClick } from './dom.js';
import { type View, currentRoute, hrefOf, replaceRoute, viewOf } from './route.js';
import type { TestsView } from './tests.js';
import { switchTheme } from './theme.js';

const HELP = {
  '/': 'Search',
  'j k': 'Next and previous test; in the list also ↓ ↑ Home End',
  Enter: 'From the search to the list, and from there into the test',
  Esc: 'Back to the list',
  c: 'Copy the curl line',
  t: 'Light or dark',
  '?': 'This help',
};
const LIST_STEPS: Record<string, number> = {
  ArrowDown: 1,
  ArrowUp: -1,
  PageDown: 10,
  PageUp: -10,
  End: Infinity,
  Home: -Infinity,
};

export function helpDialog(views: View[]): HTMLDialogElement {
  const digits = views.map((_, index) => index + 1).join(' ');
  const entry = ([keys, action]: [string, string]): HTMLElement[] => [
    h(
      'dt',
      keys.split(' ').map((key) => h('kbd', key)),
    ),
    h('dd', action),
  ];
  const close = onClick(h('button', 'Close'), () => dialog.close());
  const dialog = h(
    'dialog',
    { 'aria-label': 'Keys' },
    h('h2', 'Keys'),
    h('dl', Object.entries({ [digits]: 'Switch between the views', ...HELP }).map(entry)),
    close,
  );
  return dialog;
}

export function listenToKeys(tests: TestsView, help: HTMLDialogElement, views: View[]): void {
  const find = (selector: string): HTMLElement | null => tests.element.querySelector(selector);
  const isInTests = (): boolean => viewOf(currentRoute()) === 'tests';
  // On a phone an open test hides the list and the search.
  const focusSide = (selector: string): void => {
    if (!isInTests()) replaceRoute({});
    else if (!find(selector)?.checkVisibility({ visibilityProperty: true })) replaceRoute({ test: undefined });
    find(selector)?.focus();
  };

  function enterTest(): void {
    tests.step(0);
    find('.detail')?.focus();
  }

  function actionOf(key: string, target: Element): (() => void) | undefined {
    if (target.matches('input')) return key === 'Enter' || key === 'ArrowDown' ? () => focusSide('.list') : undefined;
    if (target.matches('select')) return undefined;
    const distance = LIST_STEPS[key];
    if (target.matches('.list') && distance) return () => tests.step(distance);
    if (target.matches('.list') && key === 'Enter') return enterTest;
    const view = views[Number(key) - 1];
    if (view) return () => location.assign(hrefOf({ view }));
    return {
      '/': () => focusSide('input'),
      j: () => (isInTests() ? tests.step(1) : focusSide('.list')),
      k: () => (isInTests() ? tests.step(-1) : focusSide('.list')),
      Escape: () => isInTests() && focusSide('.list'),
      c: () => isInTests() && find('.curl button')?.click(),
      t: switchTheme,
      '?': () => help.showModal(),
    }[key];
  }

  addEventListener('keydown', (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || help.open) return;
    const action = actionOf(event.key, event.target as Element);
    if (action) event.preventDefault();
    action?.();
  });
}
