import {
  type Collection,
  toCollection,
  withEditsDescribed,
  withEditsJudged,
  withTargets,
} from '../../collection/index.js';
import { InputError } from '../../core/index.js';
import { type LoadedApi, loadSpec } from '../../openapi/index.js';
import { type Overrides, unfilledReferences } from '../../overrides/index.js';
import { type Plan, makePlan } from '../../plan/index.js';
import { readOverrides } from './overrides.js';
import { withTestSpecs } from './test-specs.js';
import type { PlannedSuite, PreparedSuite, SuiteSettings } from './types.js';

/** The way from a spec as far as its plan. */
export async function planSuite(settings: SuiteSettings, cwd: string): Promise<PlannedSuite & { loaded: LoadedApi }> {
  const { spec, apiName, only, exclude, readOnly, disposable, reversible, probes, probeLimit, cleans } = settings;
  if (reversible && disposable) {
    const message = '--reversible sends only what can be undone, and --disposable sends everything';
    throw new InputError({
      code: 'usage',
      message,
      place: settings.placeOf('disposable'),
      hint: 'Choose one of them.',
    });
  }
  if (settings.portmanConfig !== undefined) {
    const message = 'Portman orders and fills its own requests, so there is no plan to show';
    throw new InputError({ code: 'portman-unsupported', message, hint: 'Leave out --portman-config.' });
  }
  if (spec === undefined && !settings.tests?.length) {
    if (settings.collection?.length) {
      const message = 'A collection has its own order and values, so there is no plan to show';
      throw new InputError({ code: 'needs-spec', message, hint: 'Pass --spec FILE or --tests FILE instead.' });
    }
    throw new InputError({
      code: 'no-source',
      message: `There is no spec and no collection${apiName === undefined ? '' : ` for the API "${apiName}"`}`,
      hint: 'Pass --spec FILE, --collection FILE or --tests FILE, or set "spec" in waybill.yaml.',
    });
  }
  const described = await loadSpec(settings, cwd);
  const { overrides: written, withheld } = await readOverrides(settings, cwd, described?.api);
  const { loaded, overrides } = await withTestSpecs(described, written, settings, cwd);
  const choices = { only, exclude, readOnly, disposable, reversible, probes, probeLimit, cleans };
  const plan = withHintToLearn(overrides, () => makePlan(loaded.api, overrides, choices));
  const unfilled = unfilledReferences({ ...written, variables: { ...written.variables, ...withheld } });
  const warnings = [...loaded.warnings, ...unfilled, ...plan.warnings];
  return { loaded, overlays: described?.overlays, overrides, withheld, plan, warnings };
}

/** A learned rule that no longer fits the spec is not the user's to mend. */
function withHintToLearn({ rules }: Overrides, plan: () => Plan): Plan {
  try {
    return plan();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const files = rules.filter(({ learned }) => learned).map(({ placeOf }) => placeOf().file);
    const hint = 'The spec has changed since this was learned. Run `waybill learn` again.';
    throw new InputError(
      ...error.diagnostics.map((one) => (files.includes(one.place?.file ?? '') ? { ...one, hint } : one)),
    );
  }
}

export async function buildSuite(settings: SuiteSettings, cwd: string, examples: boolean): Promise<PreparedSuite> {
  return buildPlanned(await planSuite(settings, cwd), settings, examples);
}

export async function buildPlanned(
  planned: PlannedSuite & { loaded: LoadedApi },
  { apiName, strict }: SuiteSettings,
  examples: boolean,
): Promise<PreparedSuite> {
  const { api } = planned.loaded;
  // Versions of one API usually share their title.
  const name = apiName === undefined ? undefined : `${api.title} (${apiName})`;
  const { targets } = planned.overrides;
  const withheld = Object.keys(planned.withheld);
  const built = await toCollection(planned.plan, api, {
    name,
    strict,
    withheld,
    examples: examples || targets.length > 0,
  });
  const { edited, warnings } = withTargets([built], targets);
  const judged = targets.length > 0 ? withEditsJudged(built, edited[0] as Collection, planned.plan, api) : undefined;
  const collection = judged ? withEditsDescribed(judged, planned.plan, api, withheld) : built;
  return {
    ...planned,
    name: apiName ?? collection.info.name,
    collection,
    warnings: [...planned.warnings, ...warnings],
  };
}
