import { InputError, ServiceError, shorten } from '../../../core/index.js';
import type { Journal } from '../../../journal/index.js';
import { VERDICTS } from '../../../model/index.js';
import { type CaseResult, casesToSend, describeCase, worstLast } from '../cases.js';
import { deliverResults, destinationReporter } from '../deliver.js';
import type { Destination, Refusals } from '../destination.js';
import { NO_RETRIES, type Say, checkByReading, sayOnce } from '../service.js';
import { createXrayApi, loginOf } from './api.js';
import { createExecution } from './executions.js';
import { type XraySettings, readXraySettings, xrayOptions } from './settings.js';
import { toTest, xrayCases } from './tests.js';

const MAX_REASON = 500;

export const prepare = destinationReporter('Xray', Object.keys(xrayOptions), async (context, say) => {
  const settings = readXraySettings(context);
  if (!context.dryRun) settings.statuses = await checkAccess(settings, say);
  return {
    secrets: loginOf(settings).secrets,
    report: (journal) => deliverResults(destinationOf(settings, journal, say), journal, context),
  };
});

/** Finds wrong credentials, or a wrong project, execution or status. Gives the statuses as this Xray spells them. */
async function checkAccess(settings: XraySettings, say: Say): Promise<XraySettings['statuses']> {
  const { isCloud, project, execution } = settings;
  const api = createXrayApi(settings, say, NO_RETRIES);
  const statuses = { ...settings.statuses };
  const plain = (status: string): string => status.replace(/\s/g, '').toUpperCase();
  let asked = `XRAY_FLAVOR and the address (${isCloud ? 'XRAY_CLOUD_URL' : 'XRAY_JIRA_URL'})`;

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

  const credentials = isCloud
    ? 'XRAY_CLIENT_ID and XRAY_CLIENT_SECRET'
    : 'XRAY_TOKEN, or XRAY_USERNAME and XRAY_PASSWORD';
  const suspect = (status?: number): string => (status === 401 || status === 403 ? credentials : asked);
  await checkByReading(read, { code: 'xray-access', say, suspect });
  return statuses;
}

function destinationOf(settings: XraySettings, journal: Journal, say: Say): Destination<string, CaseResult> {
  const { jiraUrl, project, execution, createTests: createsCases } = settings;
  const api = createXrayApi(settings, sayOnce(say));
  const casesOf = xrayCases(settings, sayOnce(say));
  const rules = { casesOf, createsCases, idName: 'an issue key', isSharedRun: !!execution };
  const items = worstLast(casesToSend(journal, rules, say));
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

/** An error that names no Test of the batch is thrown as a 422, so that the batch is halved until the Test is found. */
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
