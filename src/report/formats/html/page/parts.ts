// Small pieces that several views show.
import type { Ratio, ShownVerdict } from '../../../analysis/index.js';
import { type Row, type RunSummary, STATES, type Topic } from '../model.js';
import { type Child, h, onClick, styled, svg } from './dom.js';
import { hrefOf } from './route.js';

const COPIED_MS = 1500;

/** Drawn in a box of 16 by 16. Each state has a shape of its own, so that none differs by colour alone. */
const SHAPES: Record<ShownVerdict | Topic['kind'], string> = {
  passed: 'M4.5 8.3l2.4 2.4 4.6-5',
  failed: 'M5.3 5.3l5.4 5.4m0-5.4l-5.4 5.4',
  errored: 'M9 3.8L5.6 8h4.8L7 12.2',
  blocked: 'M6.2 5v6m3.6-6v6',
  known: 'M5.5 4.5h5v7L8 9.6l-2.5 1.9z',
  tolerated: 'M4.2 9q1.9-3.6 3.8-1t3.8-1',
  skipped: 'M5 8h6',
  warning: 'M8 4.5v4m0 2.9v.1',
};

export function icon(state: keyof typeof SHAPES): SVGElement {
  const attributes = { class: `icon ${state}`, viewBox: '0 0 16 16', role: 'img', 'aria-label': state };
  return svg('svg', attributes, svg('path', { d: SHAPES[state] }));
}

export function card(title: Child, aside: Child, ...content: Child[]): HTMLElement {
  return h('section.card', h('header', h('h2', title), h('div.aside', aside)), content);
}

export function formatNumber(amount: number): string {
  return amount.toLocaleString('en');
}

/** The prefix of a test's name: its folder, and its suite if `suites` are several. */
export function pathOf({ suite, folder }: Row, suites: RunSummary['suites'] = []): string {
  return [suites.length > 1 && suites[suite]?.name, folder].map((name) => (name ? `${name} › ` : '')).join('');
}

export function testLink(row: Row, text = pathOf(row) + row.name): HTMLElement {
  return h('a', { href: hrefOf({ test: row.id }) }, text);
}

export function tally(rows: Row[]): Partial<Record<ShownVerdict, number>> {
  const counts: Partial<Record<ShownVerdict, number>> = {};
  for (const { state } of rows) counts[state] = (counts[state] ?? 0) + 1;
  return counts;
}

/** A bar with a stretch for each state. */
export function shares(counts: Partial<Record<ShownVerdict, number>>): HTMLElement {
  const present = STATES.filter((state) => counts[state]);
  const words = present.map((state) => `${counts[state]} ${state}`).join(', ');
  const stretches = present.map((state) => styled(h(`span.${state}`), { 'flex-grow': counts[state] ?? 0 }));
  return h('div.shares', { role: 'img', 'aria-label': words, title: words }, stretches);
}

export function meter(name: string, { covered, total, percent }: Ratio): HTMLElement {
  return h(
    'div.meter',
    h(
      'p',
      h('span', name),
      h('span.soft', `${formatNumber(covered)} of ${formatNumber(total)}`),
      h('strong', `${percent}%`),
    ),
    h('div.track', styled(h('span'), { width: `${percent}%` })),
  );
}

/** The first few items, and a button for the rest. */
export function firstFew<T>(items: T[], few: number, show: (item: T) => Child, step = 200): Child {
  const rest = items.slice(few);
  const more = onClick(h('button.more', `Show ${formatNumber(Math.min(rest.length, step))} more`), (button) => {
    const added = [...h('div', firstFew(rest, step, show, step)).children];
    button.replaceWith(...added);
    added[0]?.querySelector('a')?.focus({ preventScroll: true });
  });
  return [items.slice(0, few).map(show), rest.length > 0 && more];
}

export function copyButton(name: string, text: string): HTMLElement {
  return onClick(h('button', { 'aria-live': 'polite' }, name), async (button) => {
    button.textContent = (await copy(text)) ? 'Copied' : 'Not allowed here';
    setTimeout(() => (button.textContent = name), COPIED_MS);
  });
}

async function copy(text: string): Promise<boolean> {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    // A CI server on plain HTTP gives a page no `navigator.clipboard`.
    const supply = (event: ClipboardEvent): void => {
      event.clipboardData?.setData('text/plain', text);
      event.preventDefault();
    };
    document.addEventListener('copy', supply);
    const isDone = document.execCommand('copy');
    document.removeEventListener('copy', supply);
    return isDone;
  }
}
