// Finding things in Postman by name, since nothing is remembered between two publishes.
import { InputError, type Json, ServiceError, didYouMean, isObject } from '../../core/index.js';
import { type Postman, type PostmanResource, isMissing } from './api.js';
import type { ResourceKind } from './types.js';

export const UUID = /[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}/i;

/** The largest page of each list that has pages. */
const PAGE_SIZES: Partial<Record<ResourceKind | 'workspace', number>> = {
  workspace: 100,
  collection: 100,
  monitor: 25,
};

export interface Workspace {
  id: string;
  name: string;
  postman: Postman;
}

interface Page {
  meta?: { total?: number; nextCursor?: string | null };
  [list: string]: unknown;
}

/** By id or by name. It is fetched, because the lists of a workspace that does not exist are merely empty. */
export async function openWorkspace(postman: Postman, wanted: string): Promise<Workspace> {
  const isId = UUID.exec(wanted)?.[0] === wanted;
  const all = isId ? [] : await listAll(postman, 'workspace');
  const named = all.filter(({ id, name }) => name === wanted || id === wanted);
  const id = isId ? wanted : theOnly(named, 'workspace', 'Pass the id of one.')?.id;
  try {
    if (id !== undefined) {
      const { name } = await postman.read<PostmanResource>(`/workspaces/${encodeURIComponent(id)}`, 'workspace');
      return { id, name, postman };
    }
  } catch (error) {
    if (!isMissing(error)) throw error;
  }
  const names = all.map(({ name }) => name);
  throw new InputError({
    code: 'workspace-unknown',
    message: `There is no workspace "${postman.mask(wanted)}" that this key may use`,
    hint: didYouMean(wanted, names) ?? "Pass its exact name, or the id from the workspace's settings.",
  });
}

/** Forks are left out: one has the name of its parent, and is somebody's work in progress. */
export async function listIn({ postman, id }: Workspace, kind: ResourceKind): Promise<PostmanResource[]> {
  const all = await listAll(postman, kind, { workspace: id });
  return all.filter((entry) => !('fork' in entry && entry.fork));
}

async function listAll(
  postman: Postman,
  kind: ResourceKind | 'workspace',
  filter: object = {},
): Promise<PostmanResource[]> {
  const limit = PAGE_SIZES[kind];
  const found = new Map<string, PostmanResource>();
  const cursors = new Set<string>();
  let position: object = kind === 'collection' ? { offset: 0 } : {};
  for (let offset = 0; ;) {
    const query = new URLSearchParams({ ...filter, ...(limit && { limit: String(limit) }), ...position });
    const { [`${kind}s`]: page, meta } = await postman.read<Page>(`/${kind}s?${query}`);
    if (!Array.isArray(page)) throw new ServiceError(`Postman's answer to GET /${kind}s is no list`, 200);
    const known = found.size;
    for (const entry of page as PostmanResource[]) found.set(entry.id, entry);
    offset += page.length;

    const cursor = meta?.nextCursor;
    if (kind === 'collection' && found.size > known && offset < (meta?.total ?? Infinity)) position = { offset };
    else if (cursor && !cursors.has(cursor)) position = { cursor };
    else return [...found.values()];
    cursors.add(cursor ?? '');
  }
}

export async function findNamed(
  workspace: Workspace,
  kind: ResourceKind,
  name: string,
): Promise<PostmanResource | undefined> {
  const named = (await listIn(workspace, kind)).filter((entry) => entry.name.trim() === name.trim());
  return theOnly(named, kind, `Rename or delete all but one in the workspace "${workspace.name}".`);
}

function theOnly(named: PostmanResource[], kind: string, hint: string): PostmanResource | undefined {
  if (named.length < 2) return named[0];
  const ids = named.map(({ id, uid }) => uid ?? id).join(', ');
  const message = `${named.length} ${kind}s are named "${named[0]?.name}": ${ids}`;
  throw new InputError({ code: 'name-ambiguous', message, hint });
}

/** Never creates a duplicate: after an unclear answer, it looks the name up before it sends again. */
export async function createResource<T extends PostmanResource>(
  workspace: Workspace,
  kind: ResourceKind,
  name: string,
  content: object,
): Promise<T> {
  const find = async (): Promise<Json | undefined> => {
    const found = await findNamed(workspace, kind, name);
    return found && { [kind]: { ...found } };
  };
  const path = `/${kind}s?workspace=${encodeURIComponent(workspace.id)}`;
  const reply = await workspace.postman.write({ method: 'POST', path, body: { [kind]: content }, recover: find });
  const answer = isObject(reply) && isObject(reply[kind]) && reply[kind].uid ? reply : await find();
  if (isObject(answer)) return answer[kind] as unknown as T;
  throw new ServiceError(`Postman accepted POST ${path}, but lists no such ${kind}`, 200);
}

export function fetchResource<T>({ postman }: Pick<Workspace, 'postman'>, kind: ResourceKind, id: string): Promise<T> {
  return postman.read<T>(`/${kind}s/${encodeURIComponent(id)}`, kind);
}

interface Update<T> {
  kind: ResourceKind;
  id: string;
  content: object;
  /** Whether the update took effect. It is asked after an unclear answer, about the resource as it was read back. */
  isApplied(live: T): boolean;
  async?: boolean;
}

export function updateResource<T>(
  workspace: Workspace,
  { kind, id, content, isApplied, async = false }: Update<T>,
): Promise<Json | undefined> {
  const recover = async (): Promise<Json | undefined> =>
    isApplied(await fetchResource<T>(workspace, kind, id)) ? {} : undefined;
  const path = `/${kind}s/${encodeURIComponent(id)}`;
  return workspace.postman.write({ method: 'PUT', path, body: { [kind]: content }, recover }, { async });
}
