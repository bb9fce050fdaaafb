import { shortDigest } from '../../../core/index.js';
import type { Journal } from '../../../journal/index.js';
import { isBadRequest } from '../batches.js';
import type { CaseResult } from '../cases.js';
import { defaultTitle, oneLine } from '../text.js';
import type { Issue, XrayApi } from './api.js';
import type { XraySettings } from './settings.js';
import { timeOf, toTest } from './tests.js';

const MAX_TITLE = 220;
/** After so many equal refusals, the fault is taken to be the execution's, not that of its first Test. */
const SAME_REFUSALS = 5;

/**
 * An execution cannot be imported empty, so it is created with one Test. That Test is returned as `first` if it
 * surely arrived. The summary ends with a digest of the journal's id, by which a search finds it after a lost reply.
 */
export async function createExecution(
  api: XrayApi,
  settings: XraySettings,
  { start, end }: Journal,
  { items, mayExist }: { items: CaseResult[]; mayExist: boolean },
): Promise<{ key: string; first?: CaseResult }> {
  const { isCloud, project, plan, environments, version, fields } = settings;
  const mark = shortDigest(start.id);
  const title = oneLine(settings.title ?? defaultTitle(start.startedAt), MAX_TITLE);
  const summary = `${title} (waybill ${mark})`;
  const info = {
    project,
    summary,
    startDate: timeOf(start.startedAt),
    finishDate: end && timeOf(end.endedAt),
    testPlanKey: plan,
    testEnvironments: environments,
    version,
  };
  const issue = fields && {
    fields: {
      issuetype: { name: 'Test Execution' },
      fixVersions: version && [{ name: version }],
      ...fields,
      project: { key: project },
      summary,
    },
    xrayFields: isCloud ? { testPlanKey: plan, environments } : undefined,
  };

  let found: Issue | undefined;
  async function find(): Promise<{ key: string } | undefined> {
    const issues = await api.executions(`project = "${project}" AND summary ~ "${mark}"`);
    found = issues.find((one) => one.summary?.includes(mark));
    return found && { key: found.key };
  }

  const refusals: Error[] = [];
  for (const first of items) {
    // A refused import may have left its execution behind too.
    const existing = mayExist || refusals.length > 0 ? await find() : undefined;
    if (existing) return existing;
    try {
      const tests = [toTest(first, settings)];
      const { key, errors } = await api.import(issue ? { tests } : { info, tests }, { issue, recover: find });
      return { key, first: found || errors.length > 0 ? undefined : first };
    } catch (error) {
      if (!isBadRequest(error)) throw error;
      refusals.push(error);
      if (refusals.filter(({ message }) => message === error.message).length >= SAME_REFUSALS) break;
    }
  }
  throw refusals.at(-1);
}
