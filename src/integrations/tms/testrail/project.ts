import { InputError } from '../../../core/index.js';
import { NO_RETRIES, type Say, checkByReading } from '../service.js';
import { type TestRailApi, createTestRailApi } from './api.js';
import type { TestRailRun } from './runs.js';
import type { TestRailSettings } from './settings.js';

const BUILT_IN_STATUSES = 5;

function wrong(message: string, hint: string): InputError {
  return new InputError({ code: 'testrail-access', message, hint });
}

/** The suite that the run belongs to. A project with a single suite need not name it, except for a run in a plan. */
export async function findSuite(api: TestRailApi, settings: TestRailSettings): Promise<number | undefined> {
  const { projectId, suiteId, runId, planId } = settings;
  const { suite_mode } = await api.get<{ suite_mode: number }>(`get_project/${projectId}`);
  if (runId !== undefined) return (await api.get<TestRailRun>(`get_run/${runId}`)).suite_id;
  if (suite_mode === 1 && suiteId === undefined && planId === undefined) return undefined;

  const suites = await api.list<{ id: number; name: string; is_master?: boolean }>(`get_suites/${projectId}`, 'suites');
  const isObvious = (isMaster?: boolean): unknown => suites.length === 1 || (suite_mode === 2 && isMaster);
  const suite = suites.find(({ id, is_master }) => (suiteId === undefined ? isObvious(is_master) : id === suiteId));
  if (suite) return suite.id;
  const choice = suites.map(({ id, name }) => `${id} (${name})`).join(', ');
  throw wrong(
    `Project ${projectId} in TestRail has ${suiteId === undefined ? `${suites.length} suites` : `no suite ${suiteId}`}.`,
    choice ? `Set TESTRAIL_SUITEID to one of ${choice}.` : 'Add a suite to the project.',
  );
}

/** Finds a wrong address, key, project, suite, run, plan or status. */
export function checkAccess(settings: TestRailSettings, say: Say, mayBeClosed = false): Promise<void> {
  const { projectId, runId, planId, statuses } = settings;
  const api = createTestRailApi(settings, say, NO_RETRIES);

  async function read(): Promise<void> {
    await findSuite(api, settings);
    const [kind, id] = runId === undefined ? ['plan', planId] : ['run', runId];
    const chosen = id === undefined ? undefined : await api.get<TestRailRun>(`get_${kind}/${id}`);
    const hint = `Check TESTRAIL_${kind.toUpperCase()}ID.`;
    if (chosen?.is_completed && !mayBeClosed) throw wrong(`The ${kind} ${id} in TestRail is closed.`, hint);
    if ((chosen?.project_id ?? projectId) !== projectId) {
      throw wrong(`The ${kind} ${id} in TestRail is not in project ${projectId}.`, hint);
    }

    const custom = Object.values(statuses).filter((status) => status > BUILT_IN_STATUSES);
    const known = custom.length > 0 ? await api.list<{ id: number; label: string }>('get_statuses', 'statuses') : [];
    const unknown = custom.find((status) => !known.some((one) => one.id === status));
    const choice = known.map((one) => `${one.id} (${one.label})`).join(', ');
    if (unknown) throw wrong(`TestRail has no status ${unknown}.`, `Its statuses are ${choice}.`);
  }

  function suspect(status?: number): string {
    if (status === 401) return 'TESTRAIL_USERNAME and TESTRAIL_APIKEY; a new key works once the settings are saved';
    if (status === 403) return `that the API is switched on, and that the user may use project ${projectId}`;
    return status === 400 ? 'TESTRAIL_PROJECTID, TESTRAIL_RUNID and TESTRAIL_PLANID' : 'the address (TESTRAIL_DOMAIN)';
  }
  return checkByReading(read, { code: 'testrail-access', say, suspect });
}
