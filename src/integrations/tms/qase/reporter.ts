import { messageOf, printable } from '../../../core/index.js';
import { titleOf } from '../../../report/index.js';
import { deliverResults, destinationReporter } from '../deliver.js';
import type { Destination } from '../destination.js';
import { NO_RETRIES, type Say, checkByReading, sayOnce } from '../service.js';
import { createQaseApi } from './api.js';
import { createAttach } from './attachments.js';
import { caseIdsOf, statusOf, toQaseResult } from './result.js';
import { type QaseRun, completeRun, createQaseRun, readRun } from './runs.js';
import { QASE_FLAGS, type QaseSettings, readQaseSettings } from './settings.js';

export const prepare = destinationReporter('Qase', QASE_FLAGS, async (context, say) => {
  const settings = await readQaseSettings(context);
  if (!settings) {
    say('nothing will be sent, because QASE_MODE or "mode" in the config file is not "testops".');
    return { isOff: true, report: async () => ({}) };
  }
  if (!context.dryRun) await checkAccess(settings, say);
  return {
    secrets: [settings.token],
    report: (journal) => deliverResults(destinationOf(settings, say), journal, context),
  };
});

/** Finds a wrong token, project or run. */
function checkAccess(settings: QaseSettings, say: Say): Promise<void> {
  const { project, runId, timeout } = settings;
  const api = createQaseApi(settings, say, { ...NO_RETRIES, timeout });
  let asked = `the project code "${project}" (QASE_TESTOPS_PROJECT) and the host (QASE_TESTOPS_API_HOST)`;
  async function read(): Promise<void> {
    await api({ method: 'GET', path: `/v1/project/${project}` });
    asked = `that ${project} has a run ${runId} (QASE_TESTOPS_RUN_ID)`;
    if (runId === undefined || (await readRun(api, project, runId)).isOpen) return;
    say(`run ${runId} is closed, so it takes results only if the project allows them in closed runs.`);
  }
  function suspect(status?: number): string {
    if (status === 401) return 'the token (QASE_TESTOPS_API_TOKEN)';
    return status === 403 ? `that the owner of the token (QASE_TESTOPS_API_TOKEN) may use ${project}` : asked;
  }
  return checkByReading(read, { code: 'qase-access', say, suspect });
}

function destinationOf(settings: QaseSettings, say: Say): Destination<QaseRun> {
  const { apiUrl, appUrl, project, runId } = settings;
  const api = createQaseApi(settings, say);
  const attach = createAttach(api, settings, say);
  const warn = sayOnce(say);

  return {
    name: 'Qase',
    target: `${apiUrl} ${project} ${runId ?? 'new'}`,
    batchSize: settings.batchSize,
    *items(journal) {
      for (const result of journal.results()) {
        if (settings.statusFilter.includes(statusOf(result, settings))) continue;
        for (const id of caseIdsOf(result, settings).unusable) {
          warn(`"${id}" is no case id of ${project}, so its test is sent without it.`);
        }
        yield result;
      }
    },
    describe(result) {
      const cases = caseIdsOf(result, settings).ids.map((id) => `${project}-${id}`);
      return `${statusOf(result, settings)}, ${cases.join(' ') || 'by title'}: ${titleOf(result)}`;
    },
    open: async (journal, mayExist) =>
      runId === undefined ? createQaseRun(api, settings, journal, mayExist) : (await readRun(api, project, runId)).run,
    async send(run, batch) {
      const hashes = await attach(batch);
      const results = batch.map((one) =>
        toQaseResult(one, settings, { runStart: run.start, hash: hashes.get(one.id) }),
      );
      await api({ method: 'POST', path: `/v2/${project}/run/${run.id}/results`, body: { results }, repeatable: true });
    },
    complete: settings.complete ? (run) => completeRun(api, project, run) : undefined,
    async links({ id }) {
      const links = [`${appUrl}/run/${project}/dashboard/${id}`];
      if (!settings.publicLink) return links;
      const path = `/v1/run/${project}/${id}/public`;
      try {
        const { url } = await api<{ url: string }>({ method: 'PATCH', path, body: { status: true }, repeatable: true });
        links.push(printable(url));
      } catch (error) {
        say(`there is no public link (${messageOf(error)})`);
      }
      return links;
    },
  };
}
