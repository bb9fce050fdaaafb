import type { Journal } from '../../../journal/index.js';
import { defaultTitle, oneLine } from '../text.js';
import type { TestRailApi } from './api.js';
import type { TestRailSettings } from './settings.js';

const MAX_NAME = 250;

export interface TestRailRun {
  id: number;
  project_id?: number;
  suite_id?: number;
  name?: string;
  description?: string | null;
  include_all?: boolean;
  is_completed?: boolean;
  plan_id?: number | null;
  config_ids?: number[] | null;
}

interface PlanEntry {
  id: string;
  runs: TestRailRun[];
}

async function entriesOf(api: TestRailApi, planId: number): Promise<PlanEntry[]> {
  return (await api.get<{ entries?: PlanEntry[] }>(`get_plan/${planId}`)).entries ?? [];
}

/** The description names the journal, so that the run is found again after a lost reply. */
export async function createTestRailRun(
  api: TestRailApi,
  { projectId, suiteId, planId, milestoneId, title, includeAll }: TestRailSettings,
  { start }: Journal,
  { caseIds, mayExist }: { caseIds: number[]; mayExist: boolean },
): Promise<number> {
  async function find(): Promise<TestRailRun | undefined> {
    const runs =
      planId === undefined
        ? await api.list<TestRailRun>(`get_runs/${projectId}&is_completed=0`, 'runs')
        : (await entriesOf(api, planId)).flatMap((entry) => entry.runs);
    return runs.find((run) => run.description?.includes(start.id) && run.suite_id === (suiteId ?? run.suite_id));
  }
  const existing = mayExist ? await find() : undefined;
  if (existing) return existing.id;

  const body = {
    name: oneLine(title ?? defaultTitle(start.startedAt), MAX_NAME),
    description: `Results of waybill run ${start.id}`,
    suite_id: suiteId,
    include_all: includeAll,
    case_ids: includeAll ? undefined : caseIds,
  };
  if (planId === undefined)
    return (await api.create(`add_run/${projectId}`, { ...body, milestone_id: milestoneId }, find)).id;
  const made = await api.create<TestRailRun & { runs?: TestRailRun[] }>(`add_plan_entry/${planId}`, body, find);
  return (made.runs?.[0] ?? made).id;
}

export async function casesInRun(api: TestRailApi, runId: number): Promise<Set<number>> {
  return new Set((await api.list<{ case_id: number }>(`get_tests/${runId}`, 'tests')).map((test) => test.case_id));
}

/** `caseIds` is the whole new selection: a case that is left out would lose its results. */
export async function selectCases(api: TestRailApi, run: TestRailRun, caseIds: number[]): Promise<void> {
  let path = `update_run/${run.id}`;
  if (run.plan_id && run.config_ids?.length) path = `update_run_in_plan_entry/${run.id}`;
  else if (run.plan_id) {
    const entry = (await entriesOf(api, run.plan_id)).find(({ runs }) => runs.some(({ id }) => id === run.id));
    path = `update_plan_entry/${run.plan_id}/${entry?.id}`;
  }
  await api.post(path, { include_all: false, case_ids: caseIds }, { repeatable: true });
}

export async function closeRun(api: TestRailApi, runId: number): Promise<void> {
  const closed = async (): Promise<true | undefined> =>
    (await api.get<TestRailRun>(`get_run/${runId}`)).is_completed || undefined;
  if (!(await closed())) await api.post(`close_run/${runId}`, {}, { recover: closed });
}
