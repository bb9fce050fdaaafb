import { typeOf } from '../entities.js';
import { typesAgree } from '../keys.js';
import type { Resource } from '../resources.js';
import { type Answer, type Question, type Rule, foreignParents, nearest } from '../rule.js';
import { ID_WORDS, isIdName, nounOf, plain, splitIdentifier } from '../words.js';

/** A `comment` is its text, also in an API that has `/comments`. */
const PLAIN_DATA =
  /^(email|phone|address|comment|message|note|text|description|password|token|secret|url|query|search|status|type|content|file|image)$/;

/** Reads a name as a reference: `default_branch_id` is the id of a default branch, or else of a branch. */
export function reference(
  { operation, slot, before, resources, keyOf }: Question,
  name: string,
): Omit<Answer, 'why'> | undefined {
  const { stem, ending } = splitIdentifier(name);
  const isId = ID_WORDS.includes(ending ?? '');
  const type = typeOf(slot.schema);
  const looksLikeId = isId || type === 'integer' || slot.schema.format === 'uuid';
  if (!slot.required && !looksLikeId && !(ending && stem.length > 0 && slot.in === 'body')) return undefined;
  if (!ending && !looksLikeId && slot.in !== 'path' && (slot.schema.format || PLAIN_DATA.test(nounOf(name))))
    return undefined;

  // `userid` has no seam to split at.
  const glued = ending ? [] : [plain(name).replace(/ids?$/, '')];
  const nouns = [...(isId ? stem.map((_, index) => nounOf(stem.slice(index))) : [nounOf(stem)]), ...glued];
  // A new pet's `petId` is its own, unlike its `parentPetId`. Taken from the list, it would overwrite a stranger's pet.
  // An optional one is never taken from a list.
  const isNewRecord = (resource: Resource): boolean =>
    isId &&
    slot.required &&
    resource.create === operation &&
    slot.in !== 'path' &&
    resource.nouns.includes(nounOf(slot.holders[0] ?? stem));
  for (const noun of nouns) {
    const candidates = resources.called(noun).filter((one) => !isNewRecord(one));
    const resource = nearest(candidates, operation);
    if (!resource) continue;
    // In `/merge-tasks/{taskId}` the segment says which kind of task, and that kind was not found.
    if (slot.in === 'path' && nounOf(before.at(-1) ?? '').endsWith(noun) && foreignParents(resource, before) > 0)
      continue;
    const key = keyOf(resource, ending || slot.in === 'path' ? name : 'id');
    // A new user's `user_name` is its own, not another user's.
    const isOwnField = slot.own && !isId && resource.create === operation;
    const fits =
      isId ||
      slot.in === 'path' ||
      (ending ? key.match === 'exact' : key.match !== 'guess' && typesAgree(key.type, type));
    // A field with rules of its own wants some id, which a mere name would break.
    const isTooLoose =
      !ending && plain(key.name) === 'name' && Boolean(slot.schema.pattern ?? (slot.schema.minLength ?? 0) > 1);
    // Any number can be written as text, but hardly any text id is a number.
    const isWrongType = type === 'integer' && key.type === 'string';
    // Ids with a prefix of their own, as in `^MG[0-9a-f]{32}$`, tell two kinds of record apart.
    const [ours, theirs] = [slot.schema.pattern, key.pattern].map(
      (pattern) => /^\^[A-Za-z_]{2,}/.exec(pattern ?? '')?.[0],
    );
    const isOtherKind = Boolean(ours && theirs && ours !== theirs);
    if (fits && !isOwnField && (slot.in === 'path' || !(isTooLoose || isWrongType || isOtherKind)))
      return { resource, key };
  }
  return undefined;
}

/** `authorId`, `tag_ids`, `cases: [1]`. */
export const fieldName: Rule = {
  name: 'field-name',
  infer(question) {
    const found = reference(question, question.slot.name);
    return found && { ...found, why: `"${question.slot.name}" names the ${found.resource.name}` };
  },
};

/** `owner: { id }`, where the field or its schema names a resource. */
export const nestedId: Rule = {
  name: 'nested-id',
  infer(question) {
    const { name, holders } = question.slot;
    if (!ID_WORDS.includes(plain(name))) return undefined;
    const found = holders.map((holder) => reference(question, `${holder} ${name}`)).find(Boolean);
    return found && { ...found, why: `it is the "${name}" of the nested ${found.resource.name}` };
  },
};

/** `assignee: { $ref: UserId }`. */
export const schemaName: Rule = {
  name: 'schema-name',
  infer(question) {
    const name = question.slot.schema.names.find(isIdName);
    const found = name === undefined ? undefined : reference(question, name);
    return found && { ...found, why: `its schema is called ${name}` };
  },
};
