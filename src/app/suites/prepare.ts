import { flagOf } from '../../config/index.js';
import { type Host, InputError, lazily } from '../../core/index.js';
import { buildSuite } from './spec.js';
import { refuseTestSpecs } from './test-specs.js';
import type { PreparedSuite, SuiteSettings } from './types.js';

const readSuites = lazily(() => import('./collections.js'), 'readSuites');
const portmanSuite = lazily(() => import('./portman.js'), 'portmanSuite');

/**
 * The collection of one API, overrides applied: built from its spec, or one for each collection file.
 * Example replies and descriptions cost much of a build, and a collection that is only run can do without them.
 * Without them, a folder's blueprints are left out too.
 */
export async function prepareSuites(
  settings: SuiteSettings,
  cwd: string,
  { examples = true, env }: { examples?: boolean; env?: Host['env'] } = {},
): Promise<PreparedSuite[]> {
  if (settings.portmanConfig ?? settings.workspace ?? settings.collection?.length) refuseTestSpecs(settings);
  if (settings.portmanConfig !== undefined) return [await portmanSuite(settings.portmanConfig, settings, cwd, env)];
  if (settings.collection?.length || settings.workspace !== undefined)
    return readSuites(settings, cwd, { env, examples });
  return [await buildSuite(settings, cwd, examples)];
}

/** For a collection that leaves this process: only one that waybill plans can have its writes skipped in the file. */
export function refuseUnplannedSafety(apis: SuiteSettings[], hint: string): void {
  const unplanned = apis.filter(({ collection, portmanConfig }) => collection ?? portmanConfig);
  const option = (['readOnly', 'reversible'] as const).find((name) => unplanned.some((api) => api[name]));
  if (!option) return;
  const message = `${flagOf(option)} cannot be built into a collection that exists already, or that Portman makes`;
  throw new InputError({ code: 'needs-spec', message, hint });
}
