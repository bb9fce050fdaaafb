import type { Journal } from '../../../journal/index.js';
import { defaultTitle, oneLine } from '../text.js';
import type { Api } from './api.js';
import type { Settings } from './settings.js';

const MAX_NAME = 250;

export interface RunEntity {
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
  runs: RunEntity[];
}

async function entriesOf(api: Api, planId: number): Promise<PlanEntry[]> {
  return (await api.get<{ entries?: PlanEntry[] }>(`get_plan/${planId}`)).entries ?? [];
}

/** The description names the journal, so that the run is found again after a lost reply. */
export async function createRun(
  api: Api,
  { projectId, suiteId, planId, milestoneId, title, includeAll }: Settings,
  { start }: Journal,
  { caseIds, mayExist }: { caseIds: number[]; mayExist: boolean },
): Promise<number> {
  async function find(): Promise<RunEntity | undefined> {
    const runs =
      planId === undefined
        ? await api.list<RunEntity>(`get_runs/${projectId}&is_completed=0`, 'runs')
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
  const made = await api.create<RunEntity & { runs?: RunEntity[] }>(`add_plan_entry/${planId}`, body, find);
  return (made.runs?.[0] ?? made).id;
}

export async function casesInRun(api: Api, runId: number): Promise<Set<number>> {
  return new Set((await api.list<{ case_id: number }>(`get_tests/${runId}`, 'tests')).map((test) => test.case_id));
}

/** `caseIds` is the whole new selection: a case that is left out would lose its results. */
export async function selectCases(api: Api, run: RunEntity, caseIds: number[]): Promise<void> {
  let path = `update_run/${run.id}`;
  if (run.plan_id && run.config_ids?.length) path = `update_run_in_plan_entry/${run.id}`;
  else if (run.plan_id) {
    const entry = (await entriesOf(api, run.plan_id)).find(({ runs }) => runs.some(({ id }) => id === run.id));
    path = `update_plan_entry/${run.plan_id}/${entry?.id}`;
  }
  await api.post(path, { include_all: false, case_ids: caseIds }, { repeatable: true });
}

export async function closeRun(api: Api, runId: number): Promise<void> {
  const closed = async (): Promise<true | undefined> =>
    (await api.get<RunEntity>(`get_run/${runId}`)).is_completed || undefined;
  if (!(await closed())) await api.post(`close_run/${runId}`, {}, { recover: closed });
}
