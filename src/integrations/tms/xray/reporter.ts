import { InputError, ServiceError, count, shorten } from '../../../core/index.js';
import type { Journal } from '../../../journal/index.js';
import { VERDICTS } from '../../../model/index.js';
import type { PrepareReporter } from '../../../report/index.js';
import { type CaseResult, describeCase, mergeByCase, shardWarning, worstLast } from '../cases.js';
import { deliver } from '../deliver.js';
import type { Destination, Refusals } from '../destination.js';
import { IMPATIENT, type Say, checkByReading, sayAs, sayOnce } from '../service.js';
import { createApi } from './api.js';
import { createExecution } from './executions.js';
import { type Settings, VARIABLES, readSettings } from './settings.js';
import { casesBy, toTest } from './tests.js';

const MAX_REASON = 500;

export const prepare: PrepareReporter = async (context) => {
  const say = sayAs('Xray', context);
  const given = readSettings(context);
  const settings = context.dryRun ? given : { ...given, statuses: await checkAccess(given, say) };
  return {
    secrets: settings.access.secrets,
    report: (journal) => deliver(destinationOf(settings, journal, say), journal, context),
  };
};
prepare.options = Object.keys(VARIABLES);
prepare.isDestination = true;

/** Finds wrong credentials, or a wrong project, execution or status. Gives the statuses as this Xray spells them. */
async function checkAccess(settings: Settings, say: Say): Promise<Settings['statuses']> {
  const { access, project, execution } = settings;
  const api = createApi(access, say, IMPATIENT);
  const statuses = { ...settings.statuses };
  const plain = (status: string): string => status.replace(/\s/g, '').toUpperCase();
  let asked = `XRAY_FLAVOR and the address (${access.isCloud ? 'XRAY_CLOUD_URL' : 'XRAY_JIRA_URL'})`;

  async function read(): Promise<void> {
    const known = await api.statuses();
    for (const verdict of VERDICTS) {
      const status = known.find((name) => plain(name) === plain(statuses[verdict]));
      const hint = `Set XRAY_STATUS_MAPPING. The statuses are ${known.join(', ')}.`;
      if (!status)
        throw new InputError({ code: 'xray-access', message: `Xray has no status ${statuses[verdict]}.`, hint });
      statuses[verdict] = status;
    }
    asked = `the project "${project}" (XRAY_PROJECT)`;
    await api.executions(`project = "${project}"`);
    asked = 'XRAY_EXECUTION';
    if (execution && (await api.executions(`key = "${execution}"`)).length === 0) {
      throw new ServiceError(`Xray has no execution ${execution}.`, 404);
    }
  }

  const credentials = access.isCloud
    ? 'XRAY_CLIENT_ID and XRAY_CLIENT_SECRET'
    : 'XRAY_TOKEN, or XRAY_USERNAME and XRAY_PASSWORD';
  const suspect = (status?: number): string => (status === 401 || status === 403 ? credentials : asked);
  await checkByReading(read, { code: 'xray-access', say, suspect });
  return statuses;
}

function destinationOf(settings: Settings, journal: Journal, say: Say): Destination<string, CaseResult> {
  const { access, jiraUrl, project, execution } = settings;
  const api = createApi(access, sayOnce(say), settings.patience);
  const all = mergeByCase(journal, casesBy(settings, sayOnce(say)));
  const items = worstLast(all.filter(({ caseId }) => caseId || settings.createTests));
  if (items.length < all.length) say(`left out ${count(all.length - items.length, 'test')} without an issue key.`);
  const warning = execution && shardWarning(journal);
  if (warning) say(warning);
  let imported: CaseResult | undefined;

  return {
    name: 'Xray',
    target: `${jiraUrl}, project ${project}, execution ${execution ?? 'new'}`,
    batchSize: settings.batchSize,
    items: () => items,
    describe: (item) => describeCase(item, settings.statuses[item.verdict], item.caseId),
    async open(_, mayExist) {
      if (execution !== undefined || items.length === 0) return execution;
      const { key, first } = await createExecution(api, settings, journal, { items, mayExist });
      imported = first;
      return key;
    },
    async send(testExecutionKey, batch) {
      const due = batch.filter((item) => item !== imported);
      if (due.length === 0) return undefined;
      // No `info`, which would overwrite the issue. A second import of a Test replaces the first.
      const tests = due.map((item) => toTest(item, settings));
      return refusalsOf((await api.import({ testExecutionKey, tests }, { repeatable: true })).errors, due);
    },
    links: async (key) => [`${jiraUrl}/browse/${encodeURIComponent(key)}`],
  };
}

/** An error that names no Test of the batch refuses all of it, so that halving finds the one. */
function refusalsOf(errors: string[], batch: CaseResult[]): Refusals {
  const refusals: Refusals = new Map();
  for (const error of errors) {
    const reason = `Xray refused a Test: ${shorten(error, MAX_REASON)}`;
    const keys: (string | undefined)[] = error.match(/[A-Z]\w*-\d+/g) ?? [];
    const named = batch.filter(({ caseId }) => keys.includes(caseId));
    if (named.length === 0) throw new ServiceError(reason, 422);
    for (const { id } of named) refusals.set(id, reason);
  }
  return refusals;
}
