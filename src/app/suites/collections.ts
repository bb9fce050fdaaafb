import {
  checkOwnScripts,
  isBuilt,
  withCapturesInOwnScope,
  withJudge,
  withStepsIsolated,
  withTargets,
  withUserSteps,
} from '../../collection/index.js';
import { flagOf, readEnvironmentFile } from '../../config/index.js';
import { type Host, InputError } from '../../core/index.js';
import { loadSpec } from '../../openapi/index.js';
import { planUserSteps } from '../../plan/index.js';
import { gatherCollections } from './gather.js';
import { readOverrides } from './overrides.js';
import { readOwnerOfBaseUrl } from './other-api.js';
import type { PreparedSuite, SuiteSettings } from './types.js';

/** A suite for each collection, with the setup and teardown of the overrides around it. */
export async function readSuites(
  settings: SuiteSettings,
  cwd: string,
  { env = {}, examples }: { env?: Host['env']; examples: boolean },
): Promise<PreparedSuite[]> {
  refuseSpecOptions(settings);
  const { found, warnings } = await gatherCollections(settings, { cwd, env }, examples);
  const { overrides, withheld } = await readOverrides(settings, cwd);
  const { apiName, strict } = settings;
  // The spec judges a hand-written collection. Beside a built one, it only turns the pointers of findings into lines.
  const loaded = await loadSpec(settings, cwd);
  const plan = planUserSteps(overrides, loaded?.api);
  const ofFiles = found.flatMap(({ collection, file }) => checkOwnScripts(collection, file));
  const { edited, warnings: ofRules } = withTargets(
    found.map(({ collection }) => withCapturesInOwnScope(withUserSteps(collection, plan), collection, plan)),
    overrides.targets,
  );
  const hasHandWritten = found.some(({ collection }) => !isBuilt(collection));
  const ownerOfBaseUrl = hasHandWritten ? await readOwnerOfBaseUrl(settings, cwd) : undefined;

  const suites: PreparedSuite[] = [];
  for (const [index, { file, collection, environmentFile }] of found.entries()) {
    const { name } = collection.info;
    const sharesName = found.some((other) => other.file !== file && other.collection.info.name === name);
    suites.push({
      name: (found.length === 1 ? apiName : undefined) ?? (sharesName ? `${name} (${file})` : name),
      collection: withJudge(withStepsIsolated(edited[index] ?? collection), plan, { api: loaded?.api, strict }),
      readFrom: file,
      isOneOfMany: found.length > 1 || !settings.collection?.includes(file),
      environment: environmentFile ? (await readEnvironmentFile(environmentFile, cwd)).variables : undefined,
      loaded,
      overlays: loaded?.overlays,
      ownerOfBaseUrl,
      overrides,
      withheld,
      plan,
      warnings:
        index === 0 ? [...warnings, ...(loaded?.overlayWarnings ?? []), ...plan.warnings, ...ofFiles, ...ofRules] : [],
    });
  }
  return suites;
}

function refuseSpecOptions(settings: SuiteSettings): void {
  const selector = (['only', 'exclude'] as const).find((name) => settings[name]?.length);
  if (selector) {
    const message = `${flagOf(selector)} selects operations of a spec, not requests of a collection`;
    throw new InputError({ code: 'needs-spec', message, hint: 'Choose parts of a collection with --folder.' });
  }
  if (settings.probes?.length) {
    const message = '--probes makes requests from a spec, and adds none to a collection';
    const hint = 'Pass --spec FILE without --collection, or build the collection with --probes.';
    throw new InputError({ code: 'needs-spec', message, hint });
  }
}
