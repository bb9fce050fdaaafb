import { ServiceError, count } from '../../../core/index.js';
import type { CaseResult } from '../cases.js';
import type { Refusals } from '../destination.js';
import type { Say } from '../service.js';
import type { TestRailApi } from './api.js';
import { findSuite } from './project.js';
import type { TestRailSettings } from './settings.js';

const AUTOMATION_FIELDS = ['custom_automation_id', 'custom_case_automation_id'];
/** After so many refusals no more cases are created: the cause is likely a mandatory field or a missing permission. */
const REFUSALS_IN_A_ROW = 3;

type Case = { id: number; title: string; section_id: number } & Record<string, unknown>;
type Section = { id: number; name: string; parent_id: number | null };
interface CaseField {
  system_name: string;
  is_active?: boolean;
  configs?: { context: { is_global: boolean; project_ids?: number[] | null } }[];
}

/** TestRail's case for each item, by the item's id, or why it has none. */
export interface Matches {
  suiteId?: number;
  caseIds: Map<string, number>;
  refusals: Refusals;
}

export async function matchCases(
  api: TestRailApi,
  settings: TestRailSettings,
  items: CaseResult[],
  say: Say,
): Promise<Matches> {
  const { projectId } = settings;
  const suiteId = await findSuite(api, settings);
  const scope = `${projectId}${suiteId === undefined ? '' : `&suite_id=${suiteId}`}`;
  const cases = await api.list<Case>(`get_cases/${scope}`, 'cases');
  const known = new Set(cases.map(({ id }) => id));
  const matches: Matches = { suiteId, caseIds: new Map(), refusals: new Map() };
  for (const { id, caseId } of items.filter((item) => item.caseId)) {
    if (known.has(Number(caseId))) matches.caseIds.set(id, Number(caseId));
    else matches.refusals.set(id, `the suite has no case C${caseId}`);
  }
  const unmapped = items.filter(({ caseId }) => !caseId);
  if (unmapped.length === 0) return matches;

  const field = await automationField(api, projectId);
  const sectionOf = await sectionFinder(api, { ...settings, suiteId }, scope);
  const [byIdentity, byTitle] = [new Map<unknown, Case>(), new Map<string, Case>()];
  function remember(one: Case): Case {
    if (field && one[field]) byIdentity.set(one[field], one);
    else byTitle.set(`${one.section_id} ${one.title}`, one);
    return one;
  }
  // Of two cases with the same identity or title, the older one counts.
  cases.toReversed().forEach(remember);

  let created = 0;
  async function findOrCreate({ identity, title, path }: CaseResult): Promise<Case> {
    const section = await sectionOf(path);
    const isWanted = (one: Case): boolean => (field ? one[field] === identity : one.title === title);
    const find = async (): Promise<Case | undefined> =>
      (await api.list<Case>(`get_cases/${scope}&section_id=${section}`, 'cases')).find(isWanted);
    const existing = byTitle.get(`${section} ${title}`);
    if (existing) return existing;
    const body = { ...settings.caseFields, title, ...(field && { [field]: identity }) };
    const made = await api.create<Case>(`add_case/${section}`, body, find);
    created += 1;
    return remember({ ...made, ...body, section_id: section });
  }

  /** The case that an earlier release made. It gets today's identity, so that it is still found after a rewording. */
  async function adopt({ identity, formerIdentity }: CaseResult): Promise<Case | undefined> {
    const former = formerIdentity === undefined ? undefined : byIdentity.get(formerIdentity);
    if (!former || !field) return undefined;
    await api
      .post(`update_case/${former.id}`, { [field]: identity }, { repeatable: true })
      .catch((error: Error) => say(`the case C${former.id} keeps its old automation id (${error.message})`));
    return former;
  }

  let refused: string[] = [];
  for (const item of unmapped) {
    const hasGivenUp = refused.length >= REFUSALS_IN_A_ROW;
    try {
      let found = byIdentity.get(item.identity) ?? (await adopt(item));
      if (hasGivenUp) found ??= byTitle.get(`${await sectionOf(item.path, false)} ${item.title}`);
      else found ??= await findOrCreate(item);
      if (found) matches.caseIds.set(item.id, found.id);
      else matches.refusals.set(item.id, refused[0] ?? '');
      if (!hasGivenUp) refused = [];
    } catch (error) {
      if (!(error instanceof ServiceError && (error.status === 400 || error.status === 403))) throw error;
      refused.push(error.message);
      matches.refusals.set(item.id, error.message);
    }
  }
  if (created > 0) say(`created ${count(created, 'case')}.`);
  return matches;
}

async function automationField(api: TestRailApi, projectId: number): Promise<string | undefined> {
  const fields = await api.list<CaseField>('get_case_fields', 'case_fields');
  return fields.find(
    ({ system_name, is_active, configs = [] }) =>
      AUTOMATION_FIELDS.includes(system_name) &&
      is_active !== false &&
      configs.some(({ context }) => context.is_global || context.project_ids?.includes(projectId)),
  )?.system_name;
}

/** Gives the id of the section at a path, which is created as far as it is missing. Without `mayCreate`, 0 for none. */
async function sectionFinder(
  api: TestRailApi,
  { projectId, suiteId }: TestRailSettings,
  scope: string,
): Promise<(path: string[], mayCreate?: boolean) => Promise<number>> {
  const read = (): Promise<Section[]> => api.list(`get_sections/${scope}`, 'sections');
  const sections = await read();

  return async (path, mayCreate = true) => {
    let parent: number | undefined;
    for (const name of path) {
      const isWanted = (section: Section): boolean =>
        section.name === name && (section.parent_id ?? undefined) === parent;
      let section = sections.find(isWanted);
      if (!section && !mayCreate) return 0;
      if (!section) {
        const body = { name, suite_id: suiteId, parent_id: parent };
        const { id } = await api.create(`add_section/${projectId}`, body, async () => (await read()).find(isWanted));
        section = { id, name, parent_id: parent ?? null };
        sections.push(section);
      }
      parent = section.id;
    }
    return parent ?? 0;
  };
}
