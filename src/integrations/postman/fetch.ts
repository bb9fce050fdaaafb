// Collections that live in Postman, as the input of a run.
import { existsSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { type Collection, collectionOf, readCollection } from '../../collection/index.js';
import { isUrl, parseSource } from '../../config/index.js';
import { InputError, ServiceError, stringifyJson } from '../../core/index.js';
import { type Caller, type Postman, connect, explainRefusedKey, isMissing } from './api.js';
import { UUID, fetchResource, listIn, openWorkspace } from './workspace.js';

const UID = new RegExp(String.raw`^(?:\d+-)?${UUID.source}$`, 'i');

/** Whether a text is the uid of a collection, `OWNER-UUID`, or its bare id. */
export function isPostmanUid(text: string): boolean {
  return UID.test(text);
}

/** Loads what `--collection` names: a file, a URL or a uid. A uid from waybill.yaml arrives with a folder before it. */
export function loadCollection(location: string, host: Caller & { cwd: string }): Promise<Collection> {
  const uid = basename(location);
  const isInPostman = isPostmanUid(uid) && !isUrl(location) && !existsSync(resolve(host.cwd, location));
  return isInPostman ? fetchCollection(uid, host) : readCollection(location, host.cwd);
}

export function fetchCollection(uid: string, host: Caller): Promise<Collection> {
  return asInput(download(connect(host), uid));
}

/** The collections of a workspace, given by id or name, in the order of their names and without forks. */
export async function fetchCollections(
  workspace: string,
  host: Caller,
): Promise<{ uid: string; collection: Collection }[]> {
  const opened = await asInput(openWorkspace(connect(host), workspace));
  const listed = await asInput(listIn(opened, 'collection'));
  const fetched = [];
  for (const { uid } of listed.sort((a, b) => a.name.localeCompare(b.name, 'en'))) {
    fetched.push({ uid, collection: await fetchCollection(uid, host) });
  }
  return fetched;
}

async function download(postman: Postman, uid: string): Promise<Collection> {
  try {
    const collection = await fetchResource({ postman }, 'collection', uid);
    return collectionOf(parseSource(uid, stringifyJson(collection, 1)));
  } catch (error) {
    if (!isMissing(error)) throw error;
    throw new InputError({
      code: 'collection-unknown',
      message: `Postman has no collection ${uid} that this key may read`,
      hint: '`waybill publish` prints the uid. In Postman it is under the collection\'s "Info".',
    });
  }
}

/** Turns any failure of Postman into an input error: a run cannot start without its collection. */
function asInput<T>(work: Promise<T>): Promise<T> {
  return work.catch((cause: unknown) => {
    const error = explainRefusedKey(cause);
    throw error instanceof ServiceError
      ? new InputError({ code: 'postman-unavailable', message: error.message })
      : error;
  });
}
