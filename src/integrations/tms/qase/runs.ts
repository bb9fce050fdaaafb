import { shorten } from '../../../core/index.js';
import type { Journal } from '../../../journal/index.js';
import { defaultTitle } from '../text.js';
import type { QaseApi } from './api.js';
import { MAX_TITLE } from './result.js';
import type { QaseSettings } from './settings.js';

const BACKDATE_SECONDS = 10;
const MAX_DESCRIPTION = 10_000;
const PAGE = 100;

interface QaseRunEntity {
  id: number;
  title: string;
  start_time?: string | null;
  status_text?: string;
  stats?: { total?: number; untested?: number };
}

export interface QaseRun {
  id: number;
  /** Unix milliseconds, if Qase has a start for it. */
  start?: number;
}

export async function readRun(api: QaseApi, project: string, id: number): Promise<{ run: QaseRun; isOpen: boolean }> {
  const path = `/v1/run/${project}/${id}`;
  const { start_time, status_text = '' } = await api<QaseRunEntity>({ method: 'GET', path });
  const isOpen = !/^(passed|failed|abort|complete)/i.test(status_text);
  return { run: { id, start: Date.parse(start_time ?? '') || undefined }, isOpen };
}

/** Creating a run has no idempotency key, so after a lost reply the run is looked for by its title and start. */
export async function createQaseRun(
  api: QaseApi,
  settings: QaseSettings,
  journal: Journal,
  mayExist: boolean,
): Promise<QaseRun> {
  const { project, description, environmentId, environmentSlug, planId, tags } = settings;
  const { startedAt } = journal.start;
  const start = (Math.floor(startedAt / 1000) - BACKDATE_SECONDS) * 1000;
  const title = shorten(settings.title ?? defaultTitle(startedAt), MAX_TITLE);

  async function find(): Promise<number | undefined> {
    for (let offset = 0; ; offset += PAGE) {
      const filter = { search: title, from_start_time: `${start / 1000 - 1}`, limit: `${PAGE}`, offset: `${offset}` };
      const path = `/v1/run/${project}?${new URLSearchParams(filter)}`;
      const { entities, filtered = 0 } = await api<{ entities: QaseRunEntity[]; filtered?: number }>({
        method: 'GET',
        path,
      });
      // A run with the same title and start that already has results belongs to another job.
      const isEmpty = ({ stats }: QaseRunEntity): boolean => (stats?.total ?? 0) === (stats?.untested ?? 0);
      const ours = entities.find(
        (run) => run.title === title && Date.parse(run.start_time ?? '') === start && isEmpty(run),
      );
      if (ours || entities.length === 0 || offset + PAGE >= filtered) return ours?.id;
    }
  }

  const existing = mayExist ? await find() : undefined;
  if (existing !== undefined) return { id: existing, start };

  const created = await api<{ id?: number } | undefined>({
    method: 'POST',
    path: `/v1/run/${project}`,
    body: {
      title,
      description: description && shorten(description, MAX_DESCRIPTION),
      is_autotest: true,
      start_time: new Date(start).toISOString().slice(0, 19).replace('T', ' '),
      // With cases listed, a project's "auto complete" could close the run before the last batch.
      cases: [],
      ...(environmentId === undefined ? { environment_slug: environmentSlug } : { environment_id: environmentId }),
      plan_id: planId,
      tags,
    },
    async recover() {
      const id = await find();
      return id === undefined ? undefined : { result: { id } };
    },
  });
  if (typeof created?.id !== 'number') throw new Error('Qase gave no id for the new run');
  return { id: created.id, start };
}

/** Qase may refuse to complete a run twice, so a run that turns out to be closed counts as done. */
export async function completeRun(api: QaseApi, project: string, { id }: QaseRun): Promise<void> {
  try {
    await api({ method: 'POST', path: `/v1/run/${project}/${id}/complete`, repeatable: true });
  } catch (error) {
    const found = await readRun(api, project, id).catch(() => undefined);
    if (!found || found.isOpen) throw error;
  }
}
