// The entries of the overrides, each with the operations that it is about.
import { fillIn } from '../../../collection/index.js';
import { splitUrl, toText } from '../../../core/index.js';
import {
  type Edits,
  type Invariant,
  type OperationRule,
  type Overrides,
  type Positioned,
  type UserStep,
  loadOverrides,
  splitContentType,
} from '../../../overrides/index.js';
import type { Hit } from '../../types.js';
import { ANY_SUCCESS, type Call, type Reliance } from '../types.js';
import { type CallParts, callPartsOf, readsOfChecks } from './edits.js';
import type { Routes } from './routes.js';
import { sentBy } from './wire.js';

type Name = Omit<Hit, 'place'>;

/** Something with selectors under `key`. */
interface Selecting {
  name: Name;
  entry: Positioned & Partial<Record<'operation' | 'after', string | string[]>>;
  key?: 'operation' | 'after';
  parts?: CallParts;
  /** Of which operations it needs the credentials: all that it selects, or those that it names without a glob. */
  logsInTo?: 'all' | 'named';
}

const NO_PARTS: CallParts = { sent: [], statuses: { passing: ANY_SUCCESS }, reads: [] };

export async function overrideCalls(locations: string[], routes: Routes, cwd: string): Promise<Call[]> {
  const overrides = await loadOverrides(locations, cwd, cwd, { mayLackFiles: true });
  const { scenarios = [], fixtures = {}, actors = [], access = [], invariants = [] } = overrides;

  function ofEdits(name: Name, entry: Edits & Selecting['entry'], logsInTo: Selecting['logsInTo']): Call[] {
    const selecting = { name, entry, parts: callPartsOf(entry), logsInTo: entry.skip ? undefined : logsInTo };
    return [...ofSelectors(selecting, routes), ...ofSteps(`needs of ${name.name}`, entry.needs)];
  }

  function ofSteps(holder: string, steps: UserStep[] = []): Call[] {
    return steps.flatMap((step) => {
      const detail = step.name ?? step.operation;
      const name = { name: holder, ...(detail && { detail }) };
      const written = step.request && !step.rabbit ? ofRequest(name, step, overrides, routes) : [];
      return [...written, ...ofEdits(name, step, 'all')];
    });
  }

  function ofRule(entry: OperationRule): Call[] {
    const name = { name: `${entry.learned ? 'learned rule' : 'rule'} ${entry.operation.join(', ')}` };
    return [...ofEdits(name, entry, 'named'), ...ofSelectors({ name, entry, key: 'after' }, routes)];
  }

  return [
    ...actors.flatMap(({ name, login }) => ofSteps(`login of ${name}`, login)),
    ...ofSteps('setup', overrides.setup),
    ...overrides.rules.flatMap(ofRule),
    ...ofSteps('teardown', overrides.teardown),
    ...scenarios.flatMap(({ name, steps }) => ofSteps(`scenario ${name}`, steps)),
    ...Object.entries(fixtures).flatMap(([name, one]) => ofSteps(`fixture ${name}`, [...one.setup, ...one.teardown])),
    ...access.flatMap((row) => ofEdits({ name: `access of ${row.actors.join(', ')}` }, row, 'all')),
    ...invariants.flatMap((invariant) => ofInvariant(invariant, routes)),
  ];
}

function ofSelectors(
  { name, entry, key = 'operation', parts = NO_PARTS, logsInTo }: Selecting,
  routes: Routes,
): Call[] {
  return [entry[key] ?? []].flat().flatMap((selector, index) => {
    const hit = { ...name, place: entry.placeOf(key, index) };
    return routes.select(selector).map(({ target, isExact, isLost, isStranded }) => {
      const reliesOn: Reliance[] = [];
      if (isStranded) reliesOn.push('existence');
      if (isLost) reliesOn.push('id');
      if (logsInTo === 'all' || (logsInTo === 'named' && isExact)) reliesOn.push('credentials');
      return { hit, target, reliesOn, ...parts };
    });
  });
}

function ofInvariant(invariant: Invariant, routes: Routes): Call[] {
  const { name, operation = ['*'], body, placeOf } = invariant;
  const reads = readsOfChecks(invariant, placeOf).map((read) => ({ ...read, mayMiss: true }));
  const passing = body ? [...ANY_SUCCESS, '4XX', '5XX'] : ANY_SUCCESS;
  const parts = { sent: [], statuses: { passing }, reads };
  return ofSelectors({ name: { name: `invariant ${name}` }, entry: { operation, placeOf }, parts }, routes);
}

/** waybill adds nothing to a request that a step writes out, so what it lacks is not sent. */
function ofRequest(name: Name, step: UserStep, { variables }: Overrides, routes: Routes): Call[] {
  const { method, url, headers = {}, body } = step.request as NonNullable<UserStep['request']>;
  const { mediaType, others } = splitContentType(headers, body);
  const texts = Object.fromEntries(
    others.map(([header, value]): [string, string] => [header.toLowerCase(), toText(value)]),
  );
  const { path, query = '' } = splitUrl(/^(\/|\{\{|\w+:\/\/)/.test(url) ? url : `/${url}`);
  const request = { method, query, headers: { ...texts, 'content-type': mediaType }, body: toText(body ?? '') };
  const routed = routes.route(request, [path, fillIn(path, variables)]);
  if (!routed) return [];
  const place = step.placeOf('request');
  const hit = { detail: routed.target.before.key, ...name, place };
  const parts = callPartsOf(step, sentBy(request, routed, routes));
  return [{ hit, target: routed.target, reliesOn: ['existence', 'credentials'], ...parts }];
}
