// Plans the writes that bring a workspace up to date, makes them one by one, and tells of each.
import type { Collection } from '../../collection/index.js';
import type { Settings } from '../../config/index.js';
import { type Diagnostic, type Host, InputError, ServiceError, print, printWarnings } from '../../core/index.js';
import { type Postman, explainRefusedKey } from './api.js';
import { planCollection } from './collection.js';
import { type EnvironmentValue, planEnvironment } from './environment.js';
import { planMock, planMonitor } from './monitor-and-mock.js';
import type { publishOptions } from './options.js';
import type { CronSchedule } from './schedule.js';
import type { PendingWrite, Published } from './types.js';
import { type Workspace, openWorkspace } from './workspace.js';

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

interface PublishTarget {
  postman: Postman;
  /** Its id or its name. */
  workspace: string;
  schedule?: CronSchedule;
}

/** Reads the workspace before the first write. A write that fails ends it, and is told in the outcome. */
export async function publishTo(
  { postman, workspace: wanted, schedule }: PublishTarget,
  shared: Shareable[],
  settings: PublishSettings,
  host: Host,
): Promise<PublishOutcome> {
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

export type PublishSettings = Settings<typeof publishOptions>;

export interface Shareable {
  collections: Collection[];
  environment?: { name: string; values: EnvironmentValue[] };
  schemes: string[];
  warnings: Diagnostic[];
}
