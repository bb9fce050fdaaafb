// How each suite and each folder came out.
import { totalOf } from '../../../analysis/index.js';
import { type Row, failsTheRun } from '../model.js';
import type { PageData } from './data.js';
import { type Child, h } from './dom.js';
import { card, firstFew, formatNumber, icon, shares, tally } from './parts.js';
import { hrefOf } from './route.js';
import { groupBy } from './statistics.js';

const FEW = { suites: 6, folders: 12 };
const SUITE_ICONS = {
  passed: 'passed',
  broken: 'failed',
  unverified: 'errored',
  untidy: 'warning',
  unchecked: 'warning',
} as const;

export function foldersCard({ rows, suites }: PageData): Child {
  const failing = (some: Row[]): number => some.filter(({ state }) => failsTheRun(state)).length;
  const folders = groupBy(rows, ({ suite, folder }) => `${suite} ${folder}`)
    .map((members) => ({ members, failing: failing(members) }))
    .toSorted((a, b) => b.failing - a.failing);
  const show = ({ members }: (typeof folders)[number]): Child => {
    const [{ suite: rank, folder }] = members;
    const suite = suites.length > 1 ? suites[rank]?.name : undefined;
    const name = [suite, folder].filter(Boolean).join(' › ') || 'No folder';
    return shareView(h('a', { href: hrefOf({ suite, folder }) }, name), tally(members));
  };
  if (folders.length === 0) return card('Tests', undefined, h('p.nothing', 'The journal holds no result.'));
  return card('Folders', 'Passed / all', firstFew(folders, FEW.folders, show));
}

export function suitesCard({ suites }: PageData): Child {
  const broken = suites.filter(({ state }) => state === 'broken');
  const show = ({ name, counts, state = 'unchecked', remark }: PageData['suites'][number]): Child => {
    const link = h('a', { href: hrefOf({ suite: name }) }, name);
    const words = counts ? remark : 'no test was sent';
    return shareView([icon(SUITE_ICONS[state]), h('p', link, words && h('span.soft', ` (${words})`))], counts ?? {});
  };
  const aside = broken.length > 0 ? `${broken.length} of ${suites.length} would break` : 'Passed / all';
  const sorted = new Set([...broken, ...suites.filter(({ state }) => state !== 'passed'), ...suites]);
  return suites.length > 1 && card('Suites', aside, firstFew([...sorted], FEW.suites, show));
}

function shareView(name: Child, counts: Partial<PageData['counts']>): HTMLElement {
  const passed = h('span.soft', `${formatNumber(counts.passed ?? 0)} / ${formatNumber(totalOf(counts))}`);
  return h('div.folder', h('div.who', name), shares(counts), passed);
}
