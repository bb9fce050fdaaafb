// The monitor and the mock server of a collection. What they point to has its uid by the time that they are written.
import { InputError } from '../../core/index.js';
import type { Listed } from './api.js';
import { type Schedule, sameSchedule } from './schedule.js';
import { type Change, type Pending, type Published, actionOf } from './types.js';
import { type Workspace, create, fetchOne, findNamed, update } from './workspace.js';

interface Monitor {
  collectionUid?: string;
  environmentUid?: string | null;
  active?: boolean;
  schedule?: Schedule;
}

interface Mock extends Listed {
  collection?: string;
  environment?: string | null;
  mockUrl?: string;
  isPublic?: boolean;
  private?: boolean;
}

export async function planMonitor(
  workspace: Workspace,
  { cron, timezone }: Schedule,
  collection: Published,
  environment?: Published,
): Promise<Pending> {
  const name =
    environment && environment.name !== collection.name ? `${collection.name} on ${environment.name}` : collection.name;
  const listed = await findNamed(workspace, 'monitor', name);
  const live = listed && (await fetchOne<Monitor>(workspace, 'monitor', listed.id));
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
      return { uid: (await create(workspace, 'monitor', name, content)).uid };
    }
    // Left out, `active` would start a monitor that somebody has paused.
    const content = { name, schedule, active: live?.active };
    await update(workspace, { kind: 'monitor', id: listed.id, content, isApplied });
  }
  return { kind: 'monitor', name, action: actionOf(live, changes), changes, uid: listed?.uid, write };
}

/** It gets no environment: a mock fills variables into its replies, and would hand out the team's secrets. */
export async function planMock(workspace: Workspace, isPublic: boolean, collection: Published): Promise<Pending> {
  const { name } = collection;
  const listed = await findNamed(workspace, 'mock', name);
  const live = listed && (await fetchOne<Mock>(workspace, 'mock', listed.id));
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
    if (listed) return void (await update(workspace, { kind: 'mock', id: listed.id, content, isApplied }));
    const { uid, mockUrl } = await create<Mock>(workspace, 'mock', name, content);
    return { uid, url: mockUrl };
  }
  return { kind: 'mock', name, action: actionOf(live, changes), changes, uid: listed?.uid, url: live?.mockUrl, write };
}

/** A reference reads back as a uid, or as the id that ends one. */
function pointsTo(reference: string | null | undefined, target: Published | undefined): boolean {
  return reference ? (target?.uid?.endsWith(reference) ?? false) : target === undefined;
}
