// The collections among the files of a folder.
import { readdir, stat } from 'node:fs/promises';
import { basename, join, resolve } from 'node:path';
import { type Source, readSource } from '../config/index.js';
import { type Diagnostic, InputError, isObject, toText } from '../core/index.js';
import { collectionOf } from './read.js';
import type { Collection } from './types.js';

export interface FiledCollection {
  file: string;
  collection: Collection;
  /** The environment that was exported beside it, under the same name. */
  environmentFile?: string;
}

export function isFolder(location: string, cwd: string): Promise<boolean> {
  return stat(resolve(cwd, location)).then(
    (stats) => stats.isDirectory(),
    () => false,
  );
}

/** At any depth, in the order of their paths. A file that cannot be read might be one, so it is an error. */
export async function readCollectionFolder(folder: string, cwd: string): Promise<FiledCollection[]> {
  const files = await jsonFilesIn(folder, cwd);
  const found: FiledCollection[] = [];
  const faults: Diagnostic[] = [];
  for (const file of files) {
    try {
      const source = await readSource(file, { cwd });
      const beside = file.replace(/(\.postman_collection)?\.json$/i, '.postman_environment.json');
      const environmentFile = files.find((other) => other === beside);
      if (isMeantAsCollection(source)) found.push({ file, collection: collectionOf(source), environmentFile });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      faults.push(...error.diagnostics);
    }
  }
  if (faults.length > 0) throw new InputError(...faults);
  if (found.length > 0) return found;
  throw new InputError({
    code: 'no-collections',
    message: 'This folder holds no collection',
    place: { file: folder },
    hint: 'Export each from Postman as "Collection v2.1", to a .json file.',
  });
}

/** `above` holds the folders on the way here, since a link may lead back to one. */
async function jsonFilesIn(folder: string, cwd: string, above: string[] = []): Promise<string[]> {
  const path = resolve(cwd, folder);
  const { dev, ino } = await stat(path, { bigint: true });
  const identity = `${dev} ${ino}`;
  if (above.includes(identity)) return [];
  const names = await readdir(path).catch(({ code }: NodeJS.ErrnoException) => {
    const message = `The folder cannot be read (${code}).`;
    throw new InputError({ code: 'file-unreadable', message, place: { file: folder }, hint: 'Check its permissions.' });
  });
  const files: string[] = [];
  for (const name of names.filter((one) => !one.startsWith('.') && one !== 'node_modules').sort()) {
    const file = join(folder, name);
    if (await isFolder(file, cwd)) files.push(...(await jsonFilesIn(file, cwd, [...above, identity])));
    else if (/\.(json|postman_collection)$/i.test(name)) files.push(file);
  }
  return files;
}

/** Generous, so that a damaged collection is refused and not passed over. */
function isMeantAsCollection({ name, value }: Source): boolean {
  if (value === null || /postman_collection/i.test(basename(name))) return true;
  if (!isObject(value)) return false;
  const root = isObject(value.collection) ? value.collection : value;
  const info = isObject(root.info) ? root.info : {};
  const isVersion1 = Array.isArray(root.requests) && 'order' in root;
  const hasRequests = Array.isArray(root.item) && root.item.some((one) => isObject(one) && (one.request ?? one.item));
  const hasInfo = 'info' in root && 'item' in root;
  return (
    isVersion1 || hasRequests || hasInfo || '_postman_id' in info || /postman\.com/.test(toText(info.schema ?? ''))
  );
}
