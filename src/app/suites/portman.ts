import {
  type Collection,
  applyRules,
  buildWithPortman,
  checkRules,
  withJudge,
  withTargets,
  withUserSteps,
} from '../../collection/index.js';
import { flagOf } from '../../config/index.js';
import { type Host, InputError } from '../../core/index.js';
import { loadApi, specOptionsOf } from '../../openapi/index.js';
import { planUserSteps } from '../../plan/index.js';
import { BASE_URL_VARIABLE } from '../../runtime/index.js';
import { readOverrides } from './overrides.js';
import type { PreparedSuite, SuiteSettings } from './types.js';

const IN_PORTMAN = {
  only: 'Use --folder or `skip`.',
  exclude: 'Use --folder or `skip`.',
  strict: 'Set "additionalProperties" in its schemaValidation.',
  probes: 'Use its variationTests, or leave out --portman-config.',
};

export async function portmanSuite(
  config: string,
  settings: SuiteSettings,
  cwd: string,
  env?: Host['env'],
): Promise<PreparedSuite> {
  const { spec, portmanOptions: optionsFile } = settings;
  if (spec === undefined || settings.collection?.length || settings.workspace !== undefined) {
    const message = '--portman-config builds from a spec, and takes no collection';
    throw new InputError({ code: 'needs-spec', message, hint: 'Pass --spec FILE.' });
  }
  const clash = (['only', 'exclude', 'strict', 'probes'] as const).find((name) =>
    [settings[name]].flat().some(Boolean),
  );
  if (clash) {
    const message = `${flagOf(clash)} cannot be used with --portman-config`;
    const hint = IN_PORTMAN[clash];
    throw new InputError({ code: 'portman-unsupported', message, hint });
  }
  const { overrides, withheld } = await readOverrides(settings, cwd);
  const { rules, targets } = overrides;
  checkRules(rules);
  const plan = planUserSteps({ ...overrides, rules: [] });
  const specOptions = specOptionsOf(settings, cwd);
  const built = await buildWithPortman({ spec, specOptions, config, optionsFile, cwd, env });
  const operations = rules.length > 0 ? (await loadApi(spec, specOptions)).api.operations : [];
  const skipped = applyRules(built.collection, rules, operations);
  const { edited, warnings } = withTargets([withUserSteps(built.collection, plan)], targets);
  const collection = withJudge(edited[0] as Collection, plan);
  const { [BASE_URL_VARIABLE]: baseUrl, ...runValues } = built.variables;
  return {
    name: settings.apiName ?? collection.info.name,
    collection,
    readFrom: config,
    overrides,
    withheld: { ...(baseUrl && { [BASE_URL_VARIABLE]: baseUrl }), ...withheld },
    runValues,
    skipped,
    plan,
    warnings: [...built.warnings, ...plan.warnings, ...warnings],
  };
}
