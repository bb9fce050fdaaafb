// The entries of the overrides, each with the operations that it is about.
import { fillIn } from '../../../collection/index.js';
import { type Json, type Place, splitUrl, stringifyJson, toText } from '../../../core/index.js';
import {
  type Edits,
  type Invariant,
  type Overrides,
  type UserStep,
  loadOverrides,
  splitContentType,
} from '../../../overrides/index.js';
import type { Hit } from '../../types.js';
import { ANY_SUCCESS, type Call, type Reliance } from '../types.js';
import { callPartsOf, readsOfChecks } from './edits.js';
import type { Routes } from './routes.js';
import { sentBy } from './wire.js';

type Parts = Omit<Call, 'hit' | 'target' | 'reliesOn'>;
type Name = Omit<Hit, 'place'>;

const NO_PARTS: Parts = { sent: [], statuses: { passing: ANY_SUCCESS }, reads: [] };

export async function overrideCalls(locations: string[], routes: Routes, cwd: string): Promise<Call[]> {
  const overrides = await loadOverrides(locations, cwd, cwd, { mayLackFiles: true });
  const {
    rules,
    setup,
    teardown,
    scenarios = [],
    fixtures = {},
    actors = [],
    access = [],
    invariants = [],
  } = overrides;

  /** `logsIn` tells from whether a selector is exact whether the entry depends on the operation's credentials. */
  function ofSelectors(
    name: Name,
    selectors: string[],
    placeOf: (index: number) => Place,
    parts: Parts,
    logsIn: (isExact: boolean) => boolean,
  ): Call[] {
    return selectors.flatMap((selector, index) => {
      const hit = { ...name, place: placeOf(index) };
      return routes.select(selector).map(({ target, isExact, isLost, isStranded }) => {
        const reliesOn: Reliance[] = [];
        if (isStranded) reliesOn.push('existence');
        if (isLost) reliesOn.push('id');
        if (logsIn(isExact)) reliesOn.push('credentials');
        return { hit, target, reliesOn, ...parts };
      });
    });
  }

  function ofEntry(name: Name, selectors: string[], entry: Edits, logsIn: (isExact: boolean) => boolean): Call[] {
    const placeOf = (index: number): Place => entry.placeOf('operation', index);
    return [
      ...ofSelectors(name, selectors, placeOf, callPartsOf(entry), logsIn),
      ...ofSteps(`needs of ${name.name}`, entry.needs),
    ];
  }

  function ofSteps(holder: string, steps: UserStep[] = []): Call[] {
    return steps.flatMap((step) => {
      const name = { name: holder, ...((step.name ?? step.operation) && { detail: step.name ?? step.operation }) };
      const written = step.request && !step.rabbit ? ofRequest(name, step, overrides, routes) : [];
      return [...written, ...ofEntry(name, step.operation ? [step.operation] : [], step, () => !step.skip)];
    });
  }

  function ofInvariant(invariant: Invariant): Call[] {
    const { name, operation = ['*'], placeOf } = invariant;
    const reads = readsOfChecks(invariant, placeOf).map((read) => ({ ...read, mayMiss: true }));
    const passing = invariant.body ? [...ANY_SUCCESS, '4XX', '5XX'] : ANY_SUCCESS;
    const parts = { sent: [], statuses: { passing }, reads };
    return ofSelectors(
      { name: `invariant ${name}` },
      operation,
      (index) => placeOf('operation', index),
      parts,
      () => false,
    );
  }

  return [
    ...actors.flatMap(({ name, login }) => ofSteps(`login of ${name}`, login)),
    ...ofSteps('setup', setup),
    ...rules.flatMap((rule) => {
      const name = { name: `${rule.learned ? 'learned rule' : 'rule'} ${rule.operation.join(', ')}` };
      const after = ofSelectors(
        name,
        rule.after ?? [],
        (index) => rule.placeOf('after', index),
        NO_PARTS,
        () => false,
      );
      return [...ofEntry(name, rule.operation, rule, (isExact) => isExact && !rule.skip), ...after];
    }),
    ...ofSteps('teardown', teardown),
    ...scenarios.flatMap(({ name, steps }) => ofSteps(`scenario ${name}`, steps)),
    ...Object.entries(fixtures).flatMap(([name, one]) => ofSteps(`fixture ${name}`, [...one.setup, ...one.teardown])),
    ...access.flatMap((row) => ofEntry({ name: `access of ${row.actors.join(', ')}` }, row.operation, row, () => true)),
    ...invariants.flatMap(ofInvariant),
  ];
}

/** waybill adds nothing to a request that a step writes out, so what it lacks is not sent. */
function ofRequest(name: Name, step: UserStep, { variables }: Overrides, routes: Routes): Call[] {
  const { method, url, headers = {}, body } = step.request as NonNullable<UserStep['request']>;
  const { mediaType, others } = splitContentType(headers, body);
  const texts = Object.fromEntries(
    others.map(([header, value]): [string, string] => [header.toLowerCase(), toText(value)]),
  );
  const { path, query = '' } = splitUrl(/^(\/|\{\{|\w+:\/\/)/.test(url) ? url : `/${url}`);
  const text = typeof body === 'string' ? body : stringifyJson((body ?? '') as Json);
  const request = {
    method,
    query,
    headers: { ...texts, 'content-type': mediaType },
    body: body === undefined ? '' : text,
  };
  const routed = routes.route(request, [path, fillIn(path, variables)]);
  if (!routed) return [];
  const place = step.placeOf('request');
  const hit = { detail: routed.target.before.key, ...name, place };
  const parts = callPartsOf(step, sentBy(request, routed, routes));
  return [{ hit, target: routed.target, reliesOn: ['existence', 'credentials'], ...parts }];
}
