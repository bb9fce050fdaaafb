// The provider's own requests as one collection: its setup, a folder for each fixture, and its teardown.
import { type PlannedSuite, toRunnable } from '../../../../app/index.js';
import { checkSchemes, suiteSecrets } from '../../../../auth/index.js';
import { toCollection } from '../../../../collection/index.js';
import { type Diagnostic, type JsonObject, mayHoldVariable, valueAt, variablesIn } from '../../../../core/index.js';
import { type Step, sendsRequest } from '../../../../model/index.js';
import type { Operation } from '../../../../openapi/index.js';
import { NO_API, type Plan, makePlan, stepsOf } from '../../../../plan/index.js';
import { type RunnableSuite, type Test, listTests } from '../../../../run/index.js';
import { BASE_URL_VARIABLE, SETUP_FOLDER, TEARDOWN_FOLDER } from '../../../../runtime/index.js';
import type { VerifySettings } from '../../options.js';

export const PROVIDER_SUITE = 'Provider setup';
export const SIGNED_VARIABLE = 'waybill.signed';
export const SIGNING_FOLDER = 'Credentials';

/** Runs after the script that fills in a request and logs in, and keeps the outcome in place of sending it. */
const KEEP_SIGNED = [
  'const headers = pm.request.headers.map(({ key, value }) => [key, value]);',
  `pm.collectionVariables.set('${SIGNED_VARIABLE}', JSON.stringify({ headers, query: pm.request.url.getQueryString() }));`,
  'pm.execution.skipRequest();',
];

export interface Needs extends Pick<PlannedSuite, 'loaded' | 'overrides' | 'withheld'> {
  /** The names of the fixtures that are states. */
  fixtures: string[];
  /** Those that the interactions call. */
  operations: Operation[];
  sendsHttp: boolean;
}

export interface ProviderSteps {
  suite: RunnableSuite;
  setup: Test[];
  teardown: Test[];
  fixtures: Map<string, Test[]>;
  /** The keys of the steps that the user has skipped. */
  skipped: Set<string>;
  /** The variables that say where a step is sent. */
  hosts: Set<string>;
  /** The step that makes the credentials for an operation. None if `--header` has them as they are. */
  signerOf(operation?: Operation): Test | undefined;
  secrets: string[];
  warnings: Diagnostic[];
}

export async function prepareSteps(settings: VerifySettings, needs: Needs): Promise<ProviderSteps> {
  const { loaded, overrides, withheld, fixtures, operations, sendsHttp } = needs;
  const api = loaded?.api ?? NO_API;
  checkSchemes(settings, Object.keys(api.securitySchemes));
  const scenarios = fixtures.map((name, index) => ({
    name: folderOf(index),
    fixture: [name],
    steps: [],
    placeOf: () => overrides.fixtures?.[name]?.placeOf() ?? { file: name },
  }));
  const rules = loaded ? overrides.rules : [];
  const planned = makePlan(
    api,
    { ...overrides, rules, scenarios, invariants: [], access: [] },
    { scenariosOnly: true },
  );

  const secured = operations.filter(({ security }) => security.some((needed) => Object.keys(needed).length > 0));
  const signers = [undefined, ...new Set(secured)].map((operation) => signingStep(settings.header, operation));
  const framing = [...planned.setup, ...planned.teardown]
    .filter(sendsRequest)
    .flatMap(({ request }) =>
      variablesIn([request.url, request.body?.value ?? null, ...request.parameters.map(({ value }) => value)]),
    );
  const plan = {
    ...planned,
    // A collection's first step makes it forget all state, so that is one which never runs.
    setup: [{ ...signingStep({}), key: 'start' }, ...planned.setup],
    folders: [...planned.folders, { name: SIGNING_FOLDER, steps: signers }],
    // A fixture's other variables are the parameters of its state, which differ from one interaction to the next.
    inputs: planned.inputs.filter(({ name }) => framing.includes(name)),
  };
  const collection = await toCollection(plan, api, { name: PROVIDER_SUITE, examples: false });
  const { runnable, secrets, warnings } = toRunnable(
    { name: PROVIDER_SUITE, collection, loaded, overrides, plan, withheld, warnings: [] },
    settings,
    { globals: {}, columns: sendsHttp ? [] : [BASE_URL_VARIABLE] },
  );

  const skipped = stepsOf(plan).filter(({ skip }) => skip && skip.kind !== 'unsafe');
  const tests = listTests(runnable.collection).slice(1);
  const inFolder = (name: string): Test[] => tests.filter(({ folders }) => folders[0] === name);
  const signing = new Map(inFolder(SIGNING_FOLDER).map((test) => [test.key, test]));
  for (const { item } of signing.values()) {
    item.event?.push({ listen: 'prerequest', script: { type: 'text/javascript', exec: KEEP_SIGNED } });
  }
  const hasTemplates = Object.values(settings.header).some((value) => mayHoldVariable(value));
  return {
    suite: runnable,
    setup: inFolder(SETUP_FOLDER),
    teardown: inFolder(TEARDOWN_FOLDER),
    fixtures: new Map(fixtures.map((name, index) => [name, inFolder(folderOf(index))])),
    skipped: new Set(skipped.map(({ key }) => key)),
    hosts: hostVariables(plan, { ...plan.variables, ...settings.envVar }),
    signerOf(operation) {
      const own = operation && signing.get(signingKey(operation));
      return own ?? (hasTemplates ? signing.get(signingKey()) : undefined);
    },
    secrets: [...secrets, ...suiteSecrets(runnable)],
    warnings: [...planned.warnings, ...warnings],
  };
}

function hostVariables(plan: Plan, values: JsonObject): Set<string> {
  const origins = stepsOf(plan)
    .filter(sendsRequest)
    .map(({ request }) => request.url.replace(/(?<![:/])\/.*|\?.*/s, ''));
  const names = new Set([BASE_URL_VARIABLE, ...variablesIn(origins)]);
  // The set grows as it is walked.
  for (const name of names) for (const inner of variablesIn(valueAt(values, [name]))) names.add(inner);
  return names;
}

/** A state may have any name, `Setup` too. */
const folderOf = (index: number): string => `State ${index + 1}`;

const signingKey = (operation?: Operation): string => `sign ${operation?.key ?? 'any'}`;

function signingStep(headers: Record<string, string>, operation?: Operation): Step {
  const parameters = Object.entries(headers).map(
    ([name, value]) => ({ in: 'header', name, value, style: 'simple', explode: false, overridden: true }) as const,
  );
  return {
    kind: 'http',
    key: signingKey(operation),
    name: 'Log in',
    role: 'test',
    origin: 'inferred',
    writes: false,
    request: { method: 'GET', url: '/', parameters, security: operation?.security ?? [] },
    sources: [],
  };
}
