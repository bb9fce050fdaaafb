// The Postman API takes fewer spellings than the collection format allows.
import type { Collection } from '../../collection/index.js';
import { type Json, type JsonObject, isObject, shorten, toText } from '../../core/index.js';

const API_SCHEMA_URL = 'https://schema.postman.com/json/collection/v2.1.0/collection.json';
export const MAX_DESCRIPTION = 512;

/** Fields that describe where a collection was stored before. Postman refuses the ids of another collection. */
const BOOKKEEPING = /^(uid|_postman_id|_exporter_id|_collection_link|createdat|updatedAt|lastUpdatedBy|owner|fork)$/i;

/** A copy in the API's spelling. Of all ids, only those of items and examples stay, for matching. */
export function toApiShape(collection: Collection): Collection {
  const shaped = shape(collection as unknown as Json, '') as unknown as Collection;
  return { ...shaped, info: { ...shaped.info, schema: API_SCHEMA_URL } };
}

function shape(node: Json, parent: string): Json {
  if (Array.isArray(node)) return node.map((entry) => shape(entry, parent));
  // An auth attribute's value is the user's own data.
  if (!isObject(node) || parent === 'value') return node;
  const kept = Object.entries(node).filter(([key, value]) => {
    if (key === 'id') return parent === 'item' || parent === 'response';
    return !BOOKKEEPING.test(key) && (value !== null || parent === 'query');
  });
  const shaped = Object.fromEntries(kept.map(([key, value]) => [key, shape(respell(key, value, parent), key)]));
  return { ...shaped, ...requiredOf(shaped, parent, node) };
}

function respell(key: string, value: Json, parent: string): Json {
  if (key === 'description' && isObject(value)) return value.content ?? '';
  // A cookie and a proxy have a path, a host or a port too, which stay as they are.
  if (parent === 'url') return respellInUrl(key, value);
  if (typeof value !== 'string') return value;
  if (key === 'request' || key === 'originalRequest') return { method: 'GET', url: value };
  if (key === 'exec') return value.split('\n');
  if (key !== 'header') return value;
  return [...value.matchAll(/^([^:\n]+):(.*)$/gm)].map(([, name = '', text = '']) => ({
    key: name,
    value: text.trim(),
  }));
}

function respellInUrl(key: string, value: Json): Json {
  if (key === 'port') return toText(value ?? '');
  if (key === 'path' && Array.isArray(value)) return value.map((part) => (isObject(part) ? (part.value ?? '') : part));
  if (typeof value !== 'string') return value;
  if (key === 'host') return value.split('.');
  return key === 'path' ? value.replace(/^\//, '').split('/') : value;
}

/** The fields that the API demands of a header, a form's pair or a variable, in the types that it accepts. */
function requiredOf({ key, value, description, source }: JsonObject, parent: string, original: JsonObject): JsonObject {
  if (parent === 'header' || parent === 'urlencoded') return { key: key ?? '', value: toText(value ?? '') };
  if (parent !== 'variable' || source) return {};
  const isAccepted = value === undefined || typeof value === 'boolean' || Number.isInteger(value);
  return {
    key: key ?? original.id ?? '',
    ...(!isAccepted && { value: toText(value) }),
    ...(typeof description === 'string' && { description: shorten(description, MAX_DESCRIPTION) }),
  };
}
