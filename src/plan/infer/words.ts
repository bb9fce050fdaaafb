import pluralize from 'pluralize';
import { capitalise, plainName, remembered } from '../../core/index.js';

/** `stubMappingID`, `stub-mapping_id` → `['stub', 'mapping', 'id']`. The list is shared: do not change it. */
export const wordsOf = remembered((name): string[] => {
  const spaced = name.replace(/IDs\b/g, 'Ids').replace(/(\p{Ll}|\d)(\p{Lu})|(\p{Lu})(\p{Lu}\p{Ll})/gu, '$1$3 $2$4');
  return spaced.toLowerCase().match(/[\p{L}\d]+/gu) ?? [];
});

/** A name without case and punctuation, so that `pet_id` equals `petId`. */
export const normalName = remembered(plainName);

// pluralize takes `-us` for a Latin singular.
pluralize.addSingularRule(/(sku|[cg]pu|menu)s$/i, '$1');

export const singular = remembered((word) => (/(data|media)$/.test(word) ? word : pluralize.singular(word)));

export function isPlural(name: string): boolean {
  const last = wordsOf(name).at(-1) ?? '';
  return singular(last) !== last;
}

/** The form in which things are compared by name: `Test-Cases` → `testcase`. */
export function nounOf(name: string | string[]): string {
  return typeof name === 'string' ? nounOfName(name) : name.map(singular).join('');
}

const nounOfName = remembered((name): string => nounOf(wordsOf(name)));

export function camel(parts: string[]): string {
  return parts.map((part, index) => (index === 0 ? part : capitalise(part))).join('');
}

/** Endings that make a name an identifier. */
export const ID_WORDS = ['id', 'uuid', 'uid', 'guid', 'sid', 'gid'];

/** Endings that identify a record in some APIs and are plain data in others. */
export const KEY_WORDS = ['key', 'code', 'slug', 'hash', 'handle', 'number', 'identifier', 'ref', 'arn', 'name'];

/** `default_branch_ids` → the stem `['default', 'branch']` and the ending `id`. The result is shared. */
export const splitIdentifier = remembered((name): { stem: string[]; ending?: string } => {
  const parts = wordsOf(name);
  const last = singular(parts.at(-1) ?? '');
  return [...ID_WORDS, ...KEY_WORDS].includes(last) ? { stem: parts.slice(0, -1), ending: last } : { stem: parts };
});

/** `id`, `petId`, `owner_uuids`. */
export function isIdName(name: string): boolean {
  return ID_WORDS.includes(splitIdentifier(name).ending ?? '');
}

/** A parameter of such a name tells nothing about its resource. */
export function isCommonKey(name: string): boolean {
  return [...ID_WORDS, 'name', 'key'].includes(normalName(name));
}
