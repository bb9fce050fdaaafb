import { checkSchemes } from '../auth/index.js';
import {
  type ClientOptions,
  type Diagnostic,
  type Host,
  InputError,
  ServiceError,
  print,
  printWarnings,
} from '../core/index.js';
import {
  type CronSchedule,
  type PendingWrite,
  type Published,
  type Workspace,
  connect,
  explainRefusedKey,
  openWorkspace,
  planCollection,
  planEnvironment,
  planMock,
  planMonitor,
  readCronSchedule,
} from '../integrations/postman/index.js';
import { type PublishSettings, type Shareable, toShareable } from './shareable.js';

const MARKS = { added: '+', changed: '~', removed: '-', kept: '=' };
const DONE = { created: 'Created', updated: 'Updated', unchanged: 'No change to' };
const WOULD_DO = { ...DONE, created: 'Would create', updated: 'Would update' };

export interface PublishOutcome {
  /** What is now in Postman as it should be. In a dry run, what would be. */
  published: Published[];
  /** Why publishing stopped before the end. Publishing again goes on from there. */
  failure?: string;
  warnings: Diagnostic[];
}

/** Reads all that it needs first, so that bad input is found before any write. */
export async function publishAll(
  apis: [PublishSettings, ...PublishSettings[]],
  host: Host,
  wait?: ClientOptions['wait'],
): Promise<PublishOutcome> {
  const [settings] = apis;
  const wanted = checkSettings(apis);
  const schedule = settings.monitor === undefined ? undefined : readCronSchedule(settings.monitor, settings.timezone);
  const postman = connect(host, wait);
  const shared: Shareable[] = [];
  for (const api of apis) shared.push(await toShareable(api, host, postman.key));
  const schemes = shared.flatMap((one) => one.schemes);
  for (const api of apis) checkSchemes(api, schemes);
  checkNames(shared);
  const outcome: PublishOutcome = { published: [], warnings: shared.flatMap(({ warnings }) => warnings) };
  printWarnings(host.err, outcome.warnings);

  const plan: PendingWrite[] = [];
  try {
    const workspace = await openWorkspace(postman, wanted);
    for (const api of shared) plan.push(...(await planApi(workspace, api, settings, schedule)));
    print(host.out, `Workspace "${workspace.name}"${settings.dryRun ? ' (dry run)' : ''}`);
  } catch (cause) {
    const error = explainRefusedKey(cause);
    if (!(error instanceof ServiceError)) throw error;
    return { ...outcome, failure: `Nothing was published. ${explain(error)}` };
  }

  for (const pending of plan) {
    try {
      if (pending.action !== 'unchanged' && !settings.dryRun) Object.assign(pending, await pending.write());
    } catch (error) {
      if (!(error instanceof ServiceError || error instanceof InputError)) throw error;
      return { ...outcome, failure: `Publishing stopped at the ${pending.kind} "${pending.name}". ${explain(error)}` };
    }
    const { write: _, ...published } = pending;
    outcome.published.push(published);
    for (const line of linesOf(published, settings.dryRun)) print(host.out, postman.mask(line));
  }
  return outcome;
}

/** Refuses settings that cannot be published, and gives the id or name of the workspace. */
function checkSettings(apis: [PublishSettings, ...PublishSettings[]]): string {
  if (apis.some(({ collection, portmanConfig, readOnly }) => (collection ?? portmanConfig) && readOnly)) {
    const message = '--read-only cannot be built into a collection that exists already, or that Portman makes';
    throw new InputError({ code: 'needs-spec', message, hint: 'Publish from the spec.' });
  }
  const workspace = apis[0].workspace?.trim();
  if (workspace) return workspace;
  throw new InputError({
    code: 'workspace-missing',
    message: 'There is no workspace to publish to',
    hint: 'Pass --workspace ID or NAME, or set "workspace" in waybill.yaml.',
  });
}

function checkNames(shared: Shareable[]): void {
  const names = shared.flatMap(({ collections }) => collections.map(({ info }) => info.name.trim()));
  const twice = names.find((name, at) => names.indexOf(name) !== at);
  if (twice === undefined) return;
  const message = `Two of your collections are named "${twice}", and one would overwrite the other`;
  throw new InputError({ code: 'name-ambiguous', message, hint: 'Give each its own "info.name".' });
}

async function planApi(
  workspace: Workspace,
  api: Shareable,
  { mock, mockPublic = false }: PublishSettings,
  schedule?: CronSchedule,
): Promise<PendingWrite[]> {
  const collections: PendingWrite[] = [];
  for (const collection of api.collections) collections.push(await planCollection(workspace, collection));
  const environment =
    api.environment && (await planEnvironment(workspace, api.environment.name, api.environment.values));
  const plan = [...collections, ...(environment ? [environment] : [])];
  for (const collection of collections) {
    if (schedule) plan.push(await planMonitor(workspace, schedule, collection, environment));
    if (mock ?? mockPublic) plan.push(await planMock(workspace, mockPublic, collection));
  }
  return plan;
}

function linesOf({ kind, name, action, changes, uid, url }: Published, isDryRun = false): string[] {
  const heading = `${(isDryRun ? WOULD_DO : DONE)[action]} the ${kind} "${name}"${uid ? ` (${uid})` : ''}`;
  return [
    `${heading}${url ? ` at ${url}` : ''}`,
    ...changes.map(({ type, what }) => `  ${MARKS[type]} ${type} ${what}`),
  ];
}

function explain(error: ServiceError | InputError): string {
  if (error instanceof InputError) return error.message;
  if (error.status === 409) return `Another update still holds it; try again later. ${error.message}`;
  if (error.status === 429 && !error.isBusy) return `The quota of your Postman plan is used up. ${error.message}`;
  return error.message;
}
