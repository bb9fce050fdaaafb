// A monitor in Postman must send a hand-written collection's requests where `waybill run` would.
import { type Collection, readsCollectionVariable, withValues } from '../../collection/index.js';
import { type Settings, readBaseUrl, type targetOptions } from '../../config/index.js';
import { type Diagnostic, InputError, type Json, mayHoldVariable, stringifyJson, variable } from '../../core/index.js';
import { BASE_URL_VARIABLE } from '../../runtime/index.js';
import { type Server, serverOf } from './server.js';
import type { PreparedSuite } from './types.js';

export interface Monitored {
  suites: PreparedSuite[];
  /** What their one environment must hold for that. */
  variables: Record<string, string>;
}

/** `known` are the variables that the user has set. */
export function toMonitored(
  suites: PreparedSuite[],
  settings: Settings<typeof targetOptions>,
  known: Record<string, Json>,
): Monitored {
  // Postman fills in the variables of a base URL, some of them from a vault.
  const read = (text: string) => (mayHoldVariable(text) ? { url: text, secrets: [] } : readBaseUrl(text));
  const served = suites.map((suite) => ({
    suite,
    // Nobody watches a monitor's requests, so even a lone collection is warned of its own hosts.
    server: serverOf({ ...suite, isOneOfMany: true }, settings, { ...suite.plan.variables, ...known }, [], read),
  }));
  const variables: Monitored['variables'] = Object.assign({}, ...served.map(({ server }) => server.variables));
  const clashes = served.flatMap(({ suite, server }) => clashesOf(suite, server, variables, known));
  if (clashes.length > 0) throw new InputError(...clashes);
  return {
    variables,
    suites: served.map(({ suite, server }) => ({
      ...suite,
      collection: toPublished(suite.collection, server),
      warnings: [...suite.warnings, ...(server.warnings ?? [])],
    })),
  };
}

/** Without the monitor's environment, its requests still go where its authors send them. */
function toPublished(own: Collection, { collection, variables = {}, substitutes }: Server): Collection {
  const readByScripts = Object.entries(variables).filter(([name]) => readsCollectionVariable(own, name));
  return withValues({ ...own, item: collection.item }, { ...substitutes, ...Object.fromEntries(readByScripts) });
}

/** The variables that another collection's provider has taken, and that mean something else in this one. */
function clashesOf(
  { name, readFrom = name }: PreparedSuite,
  server: Server,
  shared: Monitored['variables'],
  known: Record<string, Json>,
): Diagnostic[] {
  const text = stringifyJson(server.collection);
  return Object.entries(shared)
    .filter(([key]) => key !== BASE_URL_VARIABLE)
    .filter(([key, value]) => (server.variables?.[key] ?? known[key]) !== value && text.includes(variable(key)))
    .map(([key]) => ({
      code: 'monitor-variable-clash',
      message: `The monitors share one environment, and "${name}" needs another ${variable(key)} than the others`,
      place: { file: readFrom },
      hint: 'Publish it apart, with an environment of its own.',
    }));
}
