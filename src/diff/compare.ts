import type { LoadedSpec, Operation } from '../openapi/index.js';
import { toChange } from './change.js';
import { mapSides, notingInto } from './difference.js';
import { createGatherer } from './gather.js';
import {
  type Findings,
  compareOperation,
  compareServers,
  compareWebhooks,
  matchRoutes,
  scopeOf,
  useOf,
} from './operations/index.js';
import { LEVELS } from './rules.js';
import { createComparer } from './schemas/index.js';
import type { Sides, SpecChange } from './types.js';

/** The changes from one spec to another, the worst first, and otherwise in the order of the operations. */
export function compareSpecs(specs: Sides<LoadedSpec>): SpecChange[] {
  const apis = mapSides(specs, ({ api }) => api);
  const schemas = mapSides(apis, (api) => api.schemas);
  const list = createGatherer();
  const findings: Findings = { schemas, compare: createComparer(schemas), add: list.add };
  const { matches, isRebased } = matchRoutes(apis);

  const everywhere = apis.before.operations.map((operation) => useOf(operation));
  compareServers(
    apis,
    isRebased,
    notingInto((found) => everywhere.forEach((use) => list.add(found, use)), 'request'),
  );

  function noteLone(rule: 'operation-removed' | 'operation-added', operation: Operation, message: string): void {
    const { key, pointer } = operation;
    // The other spec has the line of the nearest part that it has: the path, or `paths`.
    const holder = pointer.startsWith('#/paths/') ? pointer : '#/paths';
    const pointers =
      rule === 'operation-added' ? { before: holder, after: pointer } : { before: pointer, after: holder };
    const note = notingInto((found) => list.add(found, useOf(operation)), 'request');
    note(rule, { at: key, owner: key, pointers }, message);
  }

  for (const before of apis.before.operations) {
    const after = matches.get(before);
    if (after) compareOperation(scopeOf({ before, after }, findings));
    else
      noteLone('operation-removed', before, before.deprecated ? 'was deprecated, and is now removed' : 'was removed');
  }
  const kept = new Set(matches.values());
  for (const after of apis.after.operations) if (!kept.has(after)) noteLone('operation-added', after, 'was added');
  compareWebhooks(apis, matches, findings);
  const changes = list.finish().map((entry) => toChange(entry, specs));
  return LEVELS.flatMap((level) => changes.filter((change) => change.level === level));
}
