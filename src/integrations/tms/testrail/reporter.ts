import type { Journal } from '../../../journal/index.js';
import { type CaseResult, casesToSend, describeCase, worstLast } from '../cases.js';
import { deliverResults, destinationReporter } from '../deliver.js';
import type { Destination } from '../destination.js';
import { type Say, sayOnce } from '../service.js';
import { createTestRailApi, loginSecrets } from './api.js';
import { type Matches, matchCases } from './cases.js';
import { testRailCases } from './ids.js';
import { checkAccess } from './project.js';
import { type Upload, openUpload } from './results.js';
import { closeRun, createTestRailRun } from './runs.js';
import { type TestRailSettings, readTestRailSettings, testRailOptions } from './settings.js';

export const prepare = destinationReporter('TestRail', Object.keys(testRailOptions), async (context, say) => {
  const settings = readTestRailSettings(context);
  if (!context.dryRun) await checkAccess(settings, say, context.isAgain);
  return {
    secrets: loginSecrets(settings),
    report: (journal) => deliverResults(destinationOf(settings, journal, say), journal, context),
  };
});

function destinationOf(settings: TestRailSettings, journal: Journal, say: Say): Destination<number, CaseResult> {
  const { domain: url, projectId, suiteId, planId, runId, createCases: createsCases } = settings;
  const api = createTestRailApi(settings, say);
  const casesOf = testRailCases(sayOnce(say));
  const items = casesToSend(journal, { casesOf, createsCases, idName: 'a case id', isSharedRun: !!runId }, say);
  let matches: Matches | undefined;
  let upload: Upload | undefined;

  const place = Object.entries({ project: projectId, suite: suiteId, plan: planId, run: runId ?? 'new' });
  return {
    name: 'TestRail',
    target: [url, ...place.filter(([, id]) => id).map((pair) => pair.join(' '))].join(', '),
    batchSize: settings.batchSize,
    items: () => worstLast(items),
    describe: (item) =>
      describeCase(item, `${item.verdict} (${settings.statuses[item.verdict]})`, item.caseId && `C${item.caseId}`),
    async open(_, mayExist) {
      if (runId !== undefined || items.length === 0) return runId;
      matches = await matchCases(api, settings, items, say);
      const caseIds = [...new Set(matches.caseIds.values())];
      return createTestRailRun(api, { ...settings, suiteId: matches.suiteId }, journal, { caseIds, mayExist });
    },
    async send(run, batch) {
      try {
        matches ??= await matchCases(api, settings, items, say);
        upload ??= await openUpload(api, settings, run, matches, say);
      } catch (error) {
        // A 400 here is not the fault of a result. As a plain error, it does not make the batch split.
        throw new Error((error as Error).message, { cause: error });
      }
      return upload(batch);
    },
    complete: settings.closeRun ? (run) => closeRun(api, run) : undefined,
    links: async (run) => [`${url}/index.php?/runs/view/${run}`],
  };
}
