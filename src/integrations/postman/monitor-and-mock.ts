// The monitor and the mock server of a collection. They are written last, when the collection and the environment
// that they refer to have their uids.
import { InputError } from '../../core/index.js';
import type { PostmanResource } from './api.js';
import { type CronSchedule, sameSchedule } from './schedule.js';
import { type Change, type PendingWrite, type Published, actionFor } from './types.js';
import { type Workspace, createResource, fetchResource, findNamed, updateResource } from './workspace.js';

interface Monitor {
  collectionUid?: string;
  environmentUid?: string | null;
  active?: boolean;
  schedule?: CronSchedule;
}

interface Mock extends PostmanResource {
  collection?: string;
  environment?: string | null;
  mockUrl?: string;
  isPublic?: boolean;
  private?: boolean;
}

export async function planMonitor(
  workspace: Workspace,
  { cron, timezone }: CronSchedule,
  collection: Published,
  environment?: Published,
): Promise<PendingWrite> {
  const name =
    environment && environment.name !== collection.name ? `${collection.name} on ${environment.name}` : collection.name;
  const listed = await findNamed(workspace, 'monitor', name);
  const live = listed && (await fetchResource<Monitor>(workspace, 'monitor', listed.id));
  if (live && !(pointsTo(live.collectionUid, collection) && pointsTo(live.environmentUid, environment))) {
    throw new InputError({
      code: 'name-taken',
      message: `The monitor "${name}" runs another collection or environment, which Postman cannot change`,
      hint: 'Rename it in Postman to keep its history, or delete it. Then publish again.',
    });
  }
  const schedule = { cron, timezone: timezone ?? live?.schedule?.timezone ?? 'UTC' };
  const isApplied = (now: Monitor): boolean => sameSchedule(schedule, now.schedule);
  const what = `schedule ${cron} (${schedule.timezone})`;
  const changes: Change[] = live && isApplied(live) ? [] : [{ type: live ? 'changed' : 'added', what }];

  async function write(): Promise<{ uid: string } | void> {
    if (!listed) {
      const content = { name, schedule, collection: collection.uid, environment: environment?.uid };
      return { uid: (await createResource(workspace, 'monitor', name, content)).uid };
    }
    // Left out, `active` would start a monitor that somebody has paused.
    const content = { name, schedule, active: live?.active };
    await updateResource(workspace, { kind: 'monitor', id: listed.id, content, isApplied });
  }
  return { kind: 'monitor', name, action: actionFor(live, changes), changes, uid: listed?.uid, write };
}

/** The mock gets no environment: it fills variables into its replies, and would hand out the team's secrets. */
export async function planMock(workspace: Workspace, isPublic: boolean, collection: Published): Promise<PendingWrite> {
  const { name } = collection;
  const listed = await findNamed(workspace, 'mock', name);
  const live = listed && (await fetchResource<Mock>(workspace, 'mock', listed.id));
  if (live && !pointsTo(live.collection, collection)) {
    const message = `The mock server "${name}" serves another collection`;
    throw new InputError({ code: 'name-taken', message, hint: 'Rename or delete it in Postman. Then publish again.' });
  }
  const isApplied = (now: Mock): boolean => (now.isPublic ?? !now.private) === isPublic;
  const what = isPublic ? 'public' : 'private: callers send x-api-key';
  const changes: Change[] = live && isApplied(live) ? [] : [{ type: live ? 'changed' : 'added', what }];

  async function write(): Promise<{ uid: string; url?: string } | void> {
    // Without `private`, an update too makes a mock public.
    const content = {
      name,
      collection: collection.uid,
      private: !isPublic,
      environment: live?.environment || undefined,
    };
    if (listed) return void (await updateResource(workspace, { kind: 'mock', id: listed.id, content, isApplied }));
    const { uid, mockUrl } = await createResource<Mock>(workspace, 'mock', name, content);
    return { uid, url: mockUrl };
  }
  return { kind: 'mock', name, action: actionFor(live, changes), changes, uid: listed?.uid, url: live?.mockUrl, write };
}

/** Postman gives a reference back as a uid, `OWNER-ID`, or as the bare id. */
function pointsTo(reference: string | null | undefined, target: Published | undefined): boolean {
  return reference ? (target?.uid?.endsWith(reference) ?? false) : target === undefined;
}
