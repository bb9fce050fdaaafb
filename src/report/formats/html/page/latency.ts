// How long the server took: all replies together, and the slowest operations.
import { percentile } from '../../../../core/index.js';
import { formatDuration } from '../../../analysis/index.js';
import type { Row } from '../model.js';
import type { PageData } from './data.js';
import { type Child, h, styled } from './dom.js';
import { card, firstFew, formatNumber, testLink } from './parts.js';
import { hrefOf } from './route.js';
import { groupBy, histogram, latenciesOf } from './statistics.js';

const FEW_OPERATIONS = 10;
const PERCENTILES = { Median: 50, '95th percentile': 95, '99th percentile': 99, Slowest: 100 };

export function latencyCards({ rows, suites }: PageData): Child {
  const answered = rows.filter(({ latency }) => latency !== undefined);
  if (answered.length === 0) return card('Latency', undefined, h('p.nothing', 'No reply was received.'));
  return [distribution(latenciesOf(answered)), slowest(answered, suites)];
}

function distribution(latencies: number[]): HTMLElement {
  const buckets = histogram(latencies);
  const tallest = Math.max(...buckets.map(({ replies }) => replies));
  const figures = Object.entries(PERCENTILES).map(([name, percent]) =>
    h('div', h('dt', name), h('dd', formatDuration(percentile(latencies, percent)))),
  );
  const bars = buckets.map(({ from, to, replies }) =>
    h(
      'li',
      { title: `${formatNumber(replies)} from ${formatDuration(from)} to under ${formatDuration(to)}` },
      replies > 0 && [
        h('span.amount', formatNumber(replies)),
        styled(h('span.column'), { height: `${(replies * 85) / tallest}%` }),
      ],
      h('span.edge', formatDuration(from)),
    ),
  );
  const aside = `${formatNumber(latencies.length)} ${latencies.length === 1 ? 'reply' : 'replies'}`;
  return card('Latency', aside, h('div.padded', h('dl.figures', figures), h('ol.histogram', bars)));
}

function slowest(rows: Row[], suites: PageData['suites']): HTMLElement {
  const operations = groupBy(rows, ({ suite, route }) => `${suite} ${route}`)
    .map((members) => {
      const latencies = latenciesOf(members);
      const [median = 0, most = 0] = [50, 100].map((percent) => percentile(latencies, percent));
      return { median, most, replies: members.length, row: members.find((it) => it.latency === most) ?? members[0] };
    })
    .toSorted((a, b) => b.most - a.most);
  const width = (ms: number): { width: string } => ({ width: `${(ms * 100) / (operations[0]?.most || 1)}%` });
  const show = ({ median, most, replies, row }: (typeof operations)[number]): Child => {
    const suite = suites.length > 1 ? suites[row.suite]?.name : undefined;
    const link = h('a', { href: hrefOf({ suite, operation: row.route }) }, h('code', row.route ?? row.name));
    return h(
      'div.slow',
      h('span', suite && h('span.soft', `${suite} › `), link),
      h('div.range', styled(h('span'), width(most)), styled(h('span.median'), width(median))),
      h('span', formatNumber(replies)),
      h('span', formatDuration(median)),
      testLink(row, formatDuration(most)),
    );
  };
  const head = h(
    'div.slow.soft',
    h('span'),
    h('div.range'),
    h('span', 'Replies'),
    h('span', 'Median'),
    h('span', 'Slowest'),
  );
  return card('Slowest operations', undefined, head, firstFew(operations, FEW_OPERATIONS, show));
}
