// A server may refuse a second record of a kind. The folder's reads then take the shared one.
import { cached } from '../../core/index.js';
import type { Call } from '../call.js';
import { overlaps } from '../request/index.js';
import type { CallGroup } from './groups.js';
import type { LayoutContext } from './setup.js';
import { type PlacedHttp, isPlacedHttp } from './step-variables.js';

export function letReadsShare(groups: CallGroup[], layout: LayoutContext): void {
  const groupOf = new Map(groups.flatMap((group) => group.calls.map((call) => [call, group] as const)));
  const inFolders = new Map<CallGroup | undefined, PlacedHttp[]>();
  // A probe has a call of its own, and a step of Setup has the shared record already.
  for (const placed of layout.placer.placed.filter(isPlacedHttp)) {
    if (!placed.scope) cached(inFolders, groupOf.get(placed.call), () => []).push(placed);
  }
  for (const group of groups) shareIn(group, inFolders.get(group) ?? [], layout);
}

function shareIn(
  group: CallGroup,
  inFolder: PlacedHttp[],
  { calls, dependencies, placer, setup }: LayoutContext,
): void {
  const create = group.calls.find(({ creates }) => creates !== undefined && creates === group.resource);
  if (!create) return;
  const makers = [create, ...calls.setup.filter(({ operation }) => operation === create.operation)];
  const shared = makers.map((call) => setup.get(call)).find(isPlacedHttp);
  if (!shared || shared.step.skip) return;

  for (const { step, call } of inFolder.filter((one) => !one.step.skip && readsAnyRecord(one.call, group))) {
    for (const need of dependencies.of(call).needs.filter(({ producer }) => producer === create)) {
      const own = step.sources.find(({ location }) => overlaps(location, need.binding.field))?.variable;
      if (own === undefined) continue;
      const substitute = placer.variables.captureKey(shared, need);
      if (substitute !== own) step.substitutes = { ...step.substitutes, [own]: substitute };
    }
  }
}

/** Not if the user expects something of its reply or uses it, or if it checks what a write at its path has done. */
function readsAnyRecord({ operation, writes, settings, target }: Call, { calls }: CallGroup): boolean {
  if (writes || settings.expectations.length > 0 || settings.captures.length > 0 || settings.status) return false;
  if (settings.testScripts) return false;
  const isAtRecord = operation?.path.endsWith(`{${target?.field.name}}`);
  const setsWhatItReads = ({ operation: other }: Call): boolean => {
    if (!other || other.path !== operation?.path || !['PUT', 'POST'].includes(other.method)) return false;
    // The record itself can be read with or without its update.
    return !isAtRecord || !other.body;
  };
  return !calls.some(setsWhatItReads);
}
