import { count } from '../../../core/index.js';
import type { Journal } from '../../../journal/index.js';
import type { PrepareReporter } from '../../../report/index.js';
import { type CaseResult, describeCase, mergeByCase, shardWarning, worstLast } from '../cases.js';
import { deliver } from '../deliver.js';
import type { Destination } from '../destination.js';
import { type Say, sayAs, sayOnce } from '../service.js';
import { createApi, secretsOf } from './api.js';
import { type Matches, matchCases } from './cases.js';
import { casesBy } from './ids.js';
import { checkAccess, findSuite } from './project.js';
import { type Upload, openUpload } from './results.js';
import { closeRun, createRun } from './runs.js';
import { type Settings, VARIABLES, readSettings } from './settings.js';

export const prepare: PrepareReporter = async (context) => {
  const say = sayAs('TestRail', context);
  const settings = readSettings(context);
  if (!context.dryRun) await checkAccess(settings, say, context.isAgain);
  return {
    secrets: secretsOf(settings),
    report: (journal) => deliver(destinationOf(settings, journal, say), journal, context),
  };
};
prepare.options = Object.keys(VARIABLES);
prepare.isDestination = true;

function destinationOf(settings: Settings, journal: Journal, say: Say): Destination<number, CaseResult> {
  const { url, projectId, suiteId, planId, runId } = settings;
  const api = createApi(settings, say);
  const all = mergeByCase(journal, casesBy(sayOnce(say)));
  const items = all.filter(({ caseId }) => caseId || settings.createCases);
  if (items.length < all.length) say(`left out ${count(all.length - items.length, 'test')} without a case id.`);
  const warning = runId && shardWarning(journal);
  if (warning) say(warning);

  let matching: Promise<{ inSuite: Settings; matches: Matches }> | undefined;
  const match = (): NonNullable<typeof matching> =>
    (matching ??= findSuite(api, settings).then(async (found) => {
      const inSuite = { ...settings, suiteId: found };
      return { inSuite, matches: await matchCases(api, inSuite, items, say) };
    }));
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
      const { inSuite, matches } = await match();
      return createRun(api, inSuite, journal, { caseIds: [...new Set(matches.caseIds.values())], mayExist });
    },
    async send(run, batch) {
      try {
        upload ??= await openUpload(api, settings, run, (await match()).matches, say);
      } catch (error) {
        // A 400 here is about no result, so it must not make the batch split.
        throw new Error((error as Error).message, { cause: error });
      }
      return upload(batch);
    },
    complete: settings.close ? (run) => closeRun(api, run) : undefined,
    links: async (run) => [`${url}/index.php?/runs/view/${run}`],
  };
}
