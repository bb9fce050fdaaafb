import type { Diagnostic, Host } from '../../core/index.js';
import type { LoadedApi } from '../../openapi/index.js';
import { mapSides } from '../difference.js';
import type { DiffSettings } from '../options.js';
import type { Sides, SpecChange } from '../types.js';

/** Names the overrides and the consumers that each change hits. With nothing to name, it reads and loads nothing. */
export async function withHits(
  changes: SpecChange[],
  specs: Sides<LoadedApi>,
  settings: DiffSettings,
  host: Host,
): Promise<{ changes: SpecChange[]; warnings: Diagnostic[] }> {
  const { overrides = [], pact = [], collection = [] } = settings;
  const hasInputs = overrides.length + pact.length + collection.length > 0;
  if (!hasInputs || changes.every(({ level }) => level === 'compatible')) return { changes, warnings: [] };

  const [{ readCalls }, { hitFinder }] = await Promise.all([import('./calls/index.js'), import('./find.js')]);
  const apis = mapSides(specs, ({ api }) => api);
  const calls = await readCalls({ overrides, pact, collection }, apis, host);
  const find = { overrides: hitFinder(calls.overrides, apis), consumers: hitFinder(calls.consumers, apis) };

  function withOwnHits(change: SpecChange): SpecChange {
    if (change.level === 'compatible') return change;
    const [overrides, consumers] = [find.overrides(change), find.consumers(change)];
    return { ...change, ...(overrides.length > 0 && { overrides }), ...(consumers.length > 0 && { consumers }) };
  }
  return { changes: changes.map(withOwnHits), warnings: calls.warnings };
}
