import { type Source, readSource } from '../config/index.js';
import {
  InputError,
  type Json,
  type JsonObject,
  type Keys,
  type Place,
  isObject,
  toJsonPath,
  toText,
} from '../core/index.js';
import { shapeFault } from '../overrides/index.js';
import { manifestOf } from './manifest.js';
import type { Collection, Item } from './types.js';
import { upgradeVersion1 } from './version-1.js';
import { SCHEMA_URL } from './walk.js';

const EXPORT_HINT = 'In Postman, export the collection as "Collection v2.1".';

/** Reads a Collection v2.0 or v2.1, bare or as the Postman API wraps it. The result is v2.1. */
export async function readCollection(location: string, cwd: string): Promise<Collection> {
  return collectionOf(await readSource(location, { cwd }));
}

export function collectionOf(source: Source): Collection {
  const wrapped = isObject(source.value) && isObject(source.value['collection']);
  const root = wrapped ? (source.value as JsonObject)['collection'] : source.value;
  const placeOf = (keys: Keys): Place => source.placeOf(wrapped ? ['collection', ...keys] : keys);
  const refuse = (keys: Keys, message: string, hint = EXPORT_HINT): never => {
    throw new InputError({ code: 'invalid-collection', message, place: placeOf(keys), hint });
  };

  if (!isObject(root) || !Array.isArray(root['item'])) return refuse([], ...whatItIs(root));
  const fault = shapeFault(root);
  if (fault) refuse(fault.keys, `${toJsonPath(fault.keys)} must be ${fault.expected}.`);
  tidy(root);
  checkManifests(root as Item, [], placeOf);
  const info = isObject(root['info']) ? root['info'] : {};
  const isCurrent = toText(info['schema'] ?? '').includes('/v2.1.');
  const name = toText(info['name'] ?? source.name.replace(/.*[\\/]/, ''));
  const schema = isCurrent ? info['schema'] : SCHEMA_URL;
  return upgradeVersion1({ ...root, info: { ...info, name, schema } } as unknown as Collection, placeOf);
}

/** Refuses one that is damaged or too new here, where its line is known. */
function checkManifests({ event = [], item = [] }: Item, keys: Keys, placeOf: (keys: Keys) => Place): void {
  for (const [index, script] of event.entries()) manifestOf(script, () => placeOf([...keys, 'event', index]));
  for (const [index, child] of item.entries()) checkManifests(child, [...keys, 'item', index], placeOf);
}

function whatItIs(root: Json | undefined): [message: string, hint?: string] {
  const has = (key: string): boolean => isObject(root) && key in root;
  if (has('openapi') || has('swagger'))
    return ['This is an OpenAPI document, not a collection.', 'Pass it with --spec.'];
  if (has('values')) return ['This is an environment, not a collection.', 'Pass it with -e.'];
  if (has('requests')) return ['This collection is in the old v1 format.'];
  return ['This is not a Postman collection: it has no "item" list.'];
}

/** Spells the parts that waybill walks in one way. */
function tidy(node: JsonObject): void {
  for (const key of ['item', 'event', 'variable', 'response']) if (node[key] === null) delete node[key];
  const { name, request, item } = node;
  if (name !== undefined) node['name'] = toText(name ?? '');
  for (const holder of [node, request]) if (isObject(holder)) upgradeAuth(holder['auth']);
  for (const child of (item ?? []) as JsonObject[]) tidy(child);
}

/** v2.0 holds an auth type's settings in a map, and v2.1 in a list. */
function upgradeAuth(auth: Json | undefined): void {
  if (!isObject(auth)) return;
  for (const [type, settings] of Object.entries(auth)) {
    if (isObject(settings)) auth[type] = Object.entries(settings).map(([key, value]) => ({ key, value }));
  }
}
