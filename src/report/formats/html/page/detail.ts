// One test, in full.
import { capitalise } from '../../../../core/index.js';
import { anyIndex, formatDuration } from '../../../analysis/index.js';
import type { Detail, Mark, Row } from '../model.js';
import type { PageData } from './data.js';
import { type Child, h } from './dom.js';
import { messageView } from './message.js';
import { copyButton, firstFew, formatNumber, icon, testLink } from './parts.js';
import { currentRoute, hrefOf } from './route.js';
import { findStep } from './select.js';
import { groupBy } from './statistics.js';

const FEW_MARKS = { least: 3, most: 8 };

export function detailView(report: PageData, row: Row, detail: Detail | undefined): Child {
  if (!detail) {
    const lack = 'The details of this test are left out to keep this file small; -r json has them.';
    return [heading(report, row), row.headline && h(`p.callout.${row.state}`, row.headline), h('p.soft', lack)];
  }
  const { checks, warnings, inputs, curl, request, reply, hint, override } = detail;
  const marks = [...checks.flatMap((check) => check.marks), ...warnings];
  const on = (side: Mark['side']): Mark[] => marks.filter((mark) => mark.side === side);
  const stepLink = (step: string): Child => {
    const maker = findStep(report.rows, row, step);
    return maker ? testLink(maker) : step;
  };
  const input = ({ variable, value, step }: Detail['inputs'][number]): Child =>
    h('li', h('code', h('span.key', variable), ` = ${value}`), h('span.soft', 'from ', stepLink(step)));

  return [
    heading(report, row, detail),
    callout(row, detail, stepLink),
    checks.length > 0 && part('Checks', undefined, h('ul.box.checks', checks.map(checkView))),
    warnings.length > 0 && part('Warnings', undefined, h('div.box.warnings', marksView(warnings))),
    reply &&
      part(
        'Reply',
        h('span.soft', `${formatDuration(reply.latencyMs)}, ${formatNumber(reply.bytes)} bytes`),
        messageView([['plain', `HTTP ${reply.status}`]], reply, on('provider')),
      ),
    request
      ? part('Request', undefined, messageView([['plain', `${request.method} ${request.url}`]], request, on('request')))
      : !reply && h('p.soft', 'No HTTP request was sent.'),
    inputs.length > 0 && part('Chained values', undefined, h('ul.box.inputs', inputs.map(input))),
    curl && h('div.curl', part('Repeat it', copyButton('Copy curl', curl), h('pre.box', curl))),
    hint &&
      part(
        'What to try',
        override && copyButton('Copy override', override),
        h('p', hint),
        override && h('pre.box', override),
      ),
  ];
}

function part(title: string, aside: Child, ...content: Child[]): HTMLElement {
  return h('section.part', h('header', h('h3', title), aside), content);
}

function heading({ suites }: PageData, row: Row, detail?: Detail): HTMLElement {
  const path = [suites.length > 1 && suites[row.suite]?.name, row.folder].filter(Boolean).join(' › ');
  const isTolerated = detail && detail.verdict !== row.state;
  const facts = [
    row.sender,
    row.tag,
    row.ms > 0 && `took ${formatDuration(row.ms)}`,
    row.lane && `lane ${row.lane}`,
    detail?.source,
    detail?.cases,
  ];
  return h(
    'header.heading',
    h('a.back', { href: hrefOf({ ...currentRoute(), view: 'tests', test: undefined }) }, '‹ All tests'),
    h('div.name', h('p.soft', path), h('h2', row.name)),
    copyButton('Copy link', location.href.replace(/#.*/, '') + hrefOf({ test: row.id })),
    h(
      'p.facts',
      h(`span.pill.${row.state}`, capitalise(isTolerated ? `${detail.verdict}, ${row.state}` : row.state)),
      row.route && h('code', row.route, row.status !== undefined && ` → ${row.status}`),
      facts.flat().map((fact) => fact && h('span.soft', fact)),
    ),
  );
}

function callout({ state }: Row, detail: Detail, stepLink: (step: string) => Child): Child {
  const { reason, blame, guessed, tolerated, serverMessage, blockedBy } = detail;
  const lines = [
    reason && h('p', h('strong', reason)),
    ...blame.map((line) => h('p', h('strong', line))),
    serverMessage && h('p', 'The server said: ', h('q', serverMessage)),
    guessed && h('p', 'Guessed ', h('code', guessed)),
    blockedBy && h('p', 'Start with ', stepLink(blockedBy), '.'),
    tolerated && h('p', `It does not fail the run: ${tolerated.replace(/\.$/, '')}.`),
  ];
  return lines.some(Boolean) && h(`div.callout.${state}`, lines);
}

function checkView({ name, status, marks }: Detail['checks'][number]): HTMLElement {
  const isKnown = marks.length > 0 && marks.every(({ tone }) => tone === 'known');
  return h('li', icon(isKnown ? 'known' : status), h('div', h('p', name), marksView(marks)));
}

/** Shows one finding of each kind first, so that a fault which every item of a list has does not hide the others. */
function marksView(marks: Mark[]): Child {
  const kindOf = ({ at, tone, note, text }: Mark): string => (at ? `${anyIndex(at)} ${tone} ${note}` : text);
  const firsts = groupBy(marks, kindOf).map(([first]) => first);
  const few =
    marks.length <= FEW_MARKS.most ? marks.length : Math.min(Math.max(firsts.length, FEW_MARKS.least), FEW_MARKS.most);
  return firstFew([...new Set([...firsts, ...marks])], few, ({ tone, text, source, pointer }) =>
    h(
      `div.finding.${tone}`,
      h('p', h('code', text), tone === 'known' && h('span.pill', 'Known')),
      source && h('p.place', h('span.source', source), pointer !== source && h('span', pointer)),
    ),
  );
}
