// Which operations and declared statuses the run exercised, and why not the others.
import { capitalise, formatPlace } from '../../../../core/index.js';
import { countUnchecked, describeUnchecked } from '../../../../model/index.js';
import type { ApiCoverage, Coverage, OperationCoverage, StatusCoverage } from '../../../analysis/index.js';
import { type Child, h } from './dom.js';
import { card, firstFew, formatNumber, icon, meter } from './parts.js';
import { hrefOf } from './route.js';

const FEW_OPERATIONS = 100;
const KEY = { covered: 'Received', missed: 'Declared, not received', warning: 'Received, not declared' };
const GAP_ICONS = {
  refused: 'failed',
  errored: 'errored',
  blocked: 'blocked',
  skipped: 'skipped',
  excluded: 'skipped',
} as const;
const EXPLANATION =
  'An operation counts once the server has accepted a request for it, whatever the checks said. An error status ' +
  'counts once a test has provoked it: a probe, or an override that expects it.';

export function uncheckedNote({ uncheckedBodies }: Coverage): Child {
  return uncheckedBodies !== undefined && h('p.padded.soft', countUnchecked(uncheckedBodies));
}

export function coverageView(coverage: Coverage, minimum: number | undefined): HTMLElement {
  const { operations, statuses, unselected, apis } = coverage;
  const key = Object.entries(KEY).map(([kind, words]) => h(`span.status.${kind}`, words));
  const meters = [
    meter(unselected ? 'Selected operations' : 'Operations', operations),
    meter('Declared statuses', statuses),
  ];
  return h(
    'div.page.stack',
    card(
      'Coverage',
      minimum !== undefined && `--min-coverage asks for ${minimum}% of the operations`,
      h('div.padded.meters', meters),
      uncheckedNote(coverage),
      h('p.padded.statuses', key),
      h('p.padded.soft', EXPLANATION),
    ),
    apis.map((api) => apiCards(api, apis.length > 1)),
  );
}

function apiCards({ spec, suites, operations }: ApiCoverage, isOneOfMany: boolean): Child {
  const suite = isOneOfMany && suites.length === 1 ? suites[0] : undefined;
  return [false, true].map((covered) => {
    const some = operations.filter((operation) => operation.covered === covered);
    const title = `${covered ? 'Exercised' : 'Not exercised'}: ${formatNumber(some.length)}`;
    const aside = isOneOfMany ? [suites.join(', '), spec].filter(Boolean).join(' · ') : spec;
    const list = firstFew(some, FEW_OPERATIONS, (operation) => operationView(operation, suite));
    return some.length > 0 && card(title, aside, list);
  });
}

function operationView(operation: OperationCoverage, suite: string | undefined): HTMLElement {
  const { key, id, place, gap, reason, statuses, undeclared, unchecked = [] } = operation;
  const name = h('code', key);
  return h(
    'div.operation',
    icon(gap ? GAP_ICONS[gap] : 'passed'),
    h(
      'div',
      gap === 'excluded' ? name : h('a', { href: hrefOf({ suite, operation: key }) }, name),
      gap && h('p', h('strong', `${capitalise(gap)}: `), reason),
      unchecked.map((body) => h('p', h('strong', 'Unchecked body: '), describeUnchecked(body))),
      h('p.place', id && h('span', id), place && h('span', formatPlace(place))),
    ),
    h(
      'p.statuses',
      statuses.map(statusView),
      undeclared.map((status) => h('span.status.warning', { title: KEY.warning }, `+${status}`)),
    ),
  );
}

function statusView({ status, covered, gap }: StatusCoverage): HTMLElement {
  const why = gap === 'unprovoked' ? 'no test provoked it' : `the operation was not exercised (${gap})`;
  const title = covered ? KEY.covered : `Not received: ${why}`;
  return h(`span.status.${covered ? 'covered' : 'missed'}`, { title, 'aria-label': `${status}. ${title}` }, status);
}
