import { setTimeout as sleep } from 'node:timers/promises';
import type { Collection, Variable } from '../../collection/index.js';
import { InputError, ServiceError, isObject, stringifyJson, toText } from '../../core/index.js';
import { STATE_VARIABLE } from '../../runtime/index.js';
import type { Postman } from './api.js';
import { comparableParts, comparableTree, isEquivalent } from './comparable.js';
import { matchItems } from './match.js';
import { toApiShape } from './shape.js';
import { type Change, type PendingWrite, actionFor } from './types.js';
import { type Workspace, createResource, fetchResource, findNamed, updateResource } from './workspace.js';

/** Above this, an update that is waited for may time out at Postman's gateway. */
const LARGE_BYTES = 1_000_000;
const MAX_BYTES = 100_000_000;
const MAX_TASK_MINUTES = 30;

/** `ours` is in the API's shape, and free of secrets. */
export async function planCollection(workspace: Workspace, ours: Collection): Promise<PendingWrite> {
  const { name } = ours.info;
  const bytes = Buffer.byteLength(stringifyJson(ours));
  if (bytes > MAX_BYTES) {
    const message = `"${name}" is larger than the 100 MB that Postman takes`;
    throw new InputError({ code: 'collection-too-large', message, hint: 'Publish a part of it, with --only.' });
  }
  const isLarge = bytes > LARGE_BYTES;
  const listed = await findNamed(workspace, 'collection', name);
  const live = listed && toApiShape(await fetchResource<Collection>(workspace, 'collection', listed.id));
  const { items, changes } = matchItems(ours.item, live?.item ?? []);
  const wanted = { ...ours, item: items, variable: withLiveValues(ours.variable ?? [], live?.variable ?? []) };
  if (live) changes.push(...otherChanges(wanted, live, changes.length === 0));

  async function replace(id: string): Promise<void> {
    const reply = await updateResource<Collection>(workspace, {
      kind: 'collection',
      id,
      content: { ...wanted, info: { ...wanted.info, _postman_id: id } },
      isApplied: (now) => otherChanges(wanted, toApiShape(now), true).length === 0,
      async: isLarge,
    });
    if (isObject(reply) && isObject(reply.task)) await awaitTask(workspace.postman, toText(reply.task.id ?? ''));
  }

  async function write(): Promise<{ uid: string }> {
    // Only an update can be asynchronous, so a large collection starts empty.
    const first = isLarge ? { info: wanted.info, item: [] } : wanted;
    const { id, uid } = listed ?? (await createResource(workspace, 'collection', name, first));
    if (listed || isLarge) await replace(id);
    return { uid };
  }
  return { kind: 'collection', name, action: actionFor(live, changes), changes, uid: listed?.uid, write };
}

/** Keeps the values that teammates have filled into our empty variables, and every reference to a vault. */
function withLiveValues(ours: Variable[], live: Variable[]): Variable[] {
  const inVault = live.filter((variable) => 'source' in variable);
  const merged = ours.map((variable) => {
    const isSame = ({ key }: Variable): boolean => key === variable.key;
    const isEmpty = (variable.value ?? '') === '' && variable.key !== STATE_VARIABLE;
    const value = isEmpty ? live.find(isSame)?.value : undefined;
    return inVault.find(isSame) ?? (value === undefined ? variable : { ...variable, value });
  });
  return [...new Set([...merged, ...inVault])];
}

function otherChanges(ours: Collection, live: Collection, withItems: boolean): Change[] {
  const partsOf = (collection: Collection): Record<string, unknown> => ({
    ...comparableParts(collection),
    order: withItems && comparableTree(collection),
  });
  const theirs = partsOf(live);
  return Object.entries(partsOf(ours))
    .filter(([part, value]) => !isEquivalent(value, theirs[part]))
    .map(([part]) => ({ type: 'changed', what: `the collection's ${part}` }));
}

async function awaitTask({ read, wait = sleep }: Postman, id: string): Promise<void> {
  for (let waited = 0, pause = 250; waited < MAX_TASK_MINUTES * 60_000; pause = Math.min(2 * pause, 10_000)) {
    await wait(pause);
    waited += pause;
    const { status } = await read<{ status?: string }>(`/collection-updates-tasks/${encodeURIComponent(id)}`);
    if (status === 'successful') return;
    if (status === 'failed') throw new ServiceError(`Postman says that its update task ${id} failed`, 200);
  }
  throw new ServiceError(`Postman's update task ${id} is still running after ${MAX_TASK_MINUTES} minutes`, 200);
}
