// The first view: what went wrong, once for each cause, and the run in figures.
import { capitalise, count } from '../../../../core/index.js';
import { CLASS_NAMES, FAILURE_CLASSES, type FailureClass, formatDuration, totalOf } from '../../../analysis/index.js';
import { type Row, STATES, type Topic } from '../model.js';
import { accessCard } from './access.js';
import { foldersCard, suitesCard } from './breakdown.js';
import { uncheckedNote } from './coverage.js';
import type { PageData } from './data.js';
import { type Child, h } from './dom.js';
import { card, firstFew, formatNumber, icon, meter, pathOf, shares, testLink } from './parts.js';
import { hrefOf } from './route.js';

const FEW = { topics: 10, more: 20, tests: 3, lines: 10 };

export function overview(report: PageData): HTMLElement {
  const { leftovers, fixed, missing, coverage } = report;
  const meters = coverage && [meter('Operations', coverage.operations), meter('Statuses', coverage.statuses)];
  const main = [
    suitesCard(report),
    topicsCard(report, 'Errored', 'cause', 'errored'),
    ...FAILURE_CLASSES.map((one) => topicsCard(report, CLASS_NAMES[one].many, 'cause', 'failed', one)),
    topicsCard(report, 'Blocked', 'cause', 'blocked'),
    linesCard('No longer run', '--update-observed takes them out of the file', missing),
    linesCard('Not undone', 'What the run has changed on the server and could not undo', leftovers),
    topicsCard(report, 'Known failures', 'cause', 'known'),
    linesCard('No longer failing', '--update-baseline takes them out of the baseline', fixed),
    topicsCard(report, 'Tolerated failures', 'cause', 'tolerated'),
    topicsCard(report, 'Warnings', 'warning', 'warning'),
    topicsCard(report, 'Skipped', 'reason', 'skipped'),
    foldersCard(report),
  ];
  const side = [
    countsCard(report),
    classesCard(report),
    accessCard(report),
    meters &&
      card(
        'Coverage',
        h('a', { href: hrefOf({ view: 'coverage' }) }, 'Details'),
        h('div.padded', meters),
        uncheckedNote(coverage),
      ),
    runCard(report),
  ];
  return h('div.page.overview', h('div.stack', main), h('div.stack', side));
}

function topicsCard(report: PageData, title: string, noun: string, kind: Topic['kind'], wanted?: FailureClass): Child {
  const { topics, unlisted, nextStep } = report;
  const listed = [...topics.entries()]
    .filter(([, topic]) => topic.kind === kind && topic.class === wanted)
    .toSorted(([, a], [, b]) => (a.rank ?? 0) - (b.rank ?? 0) || b.tests - a.tests);
  if (listed.length === 0) return undefined;
  const rest = unlisted[wanted ?? kind] ?? 0;
  const others = h('a', { href: hrefOf({ show: kind }) }, `${count(rest, 'test')} with other ${noun}s`);
  const show = ([index, topic]: [number, Topic]): Child => topicView(report, index, topic);
  return card(
    title,
    `${rest > 0 ? 'The first ' : ''}${count(listed.length, noun)}`,
    wanted === 'needs-input' && nextStep && h('p.padded.soft', nextStep),
    firstFew(listed, FEW.topics, show, FEW.more),
    rest > 0 && h('p.padded', others),
  );
}

function topicView(
  { rows, suites }: PageData,
  index: number,
  { kind, title, check, source, guessed, tests, blocked }: Topic,
): HTMLElement {
  const href = hrefOf({ topic: String(index) });
  const named = rows.filter((row) => row.topics?.includes(index)).slice(0, FEW.tests);
  return h(
    `div.topic.${kind}`,
    icon(kind),
    h(
      'div',
      h('h3', h('a', { href }, title)),
      h('p.place', check && !title.includes(check) && h('span', check), source && h('span.source', source)),
      guessed && h('p.place', h('span', 'Guessed ', h('code', guessed))),
      blocked !== undefined && h('p.place', `Blocks ${count(blocked, 'other test')}`),
      h(
        'ul',
        named.map((row) => h('li', testLink(row, pathOf(row, suites) + row.name), routeView(row))),
        tests > named.length && h('li', h('a', { href }, `and ${formatNumber(tests - named.length)} more`)),
      ),
    ),
    tests > 1 && h('a.pill', { href, tabindex: -1 }, `${formatNumber(tests)} tests`),
  );
}

function routeView({ route, sender, status }: Row): Child {
  return route && h('code.soft', route, sender && ` ${sender}`, status !== undefined && ` → ${status}`);
}

function linesCard(title: string, aside: string, lines: string[]): Child {
  const show = (line: string): Child => h('div.topic', icon('warning'), h('p', line));
  return lines.length > 0 && card(title, aside, firstFew(lines, FEW.lines, show));
}

function countsCard({ counts }: PageData): HTMLElement {
  const present = STATES.filter((state) => counts[state] > 0);
  const line = (state: (typeof STATES)[number]): Child =>
    h(
      'a.count',
      { href: hrefOf({ show: state }) },
      icon(state),
      capitalise(state),
      h('strong', formatNumber(counts[state])),
    );
  return card('Results', formatNumber(totalOf(counts)), h('div.padded', shares(counts), present.map(line)));
}

function classesCard({ topics }: PageData): Child {
  const lines = FAILURE_CLASSES.flatMap((one) => {
    const causes = topics.filter((topic) => topic.class === one).length;
    return causes > 0 ? h('p.count', CLASS_NAMES[one].many, h('strong', formatNumber(causes))) : [];
  });
  return lines.length > 0 && card('Causes', undefined, h('div.padded', lines));
}

function runCard({ startedAt, durationMs, shard, suites, waybill }: PageData): HTMLElement {
  const distinct = (key: 'baseUrl' | 'spec'): string => [...new Set(suites.flatMap((it) => it[key] ?? []))].join('\n');
  const facts = {
    Started: new Date(startedAt).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'long' }),
    Took: durationMs !== undefined && formatDuration(durationMs),
    Shard: shard,
    Server: distinct('baseUrl'),
    Spec: distinct('spec'),
    waybill,
  };
  const entries = Object.entries(facts).map(([name, value]) => value && [h('dt', name), h('dd', value)]);
  return card('Run', undefined, h('dl.padded', entries));
}
