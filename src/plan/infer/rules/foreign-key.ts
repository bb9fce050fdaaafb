import { declaredType } from '../entities.js';
import { typesAgree } from '../keys.js';
import type { Resource } from '../resources.js';
import { type InferenceRule, type RuleInput, type RuleResult, foreignParents, nearestResource } from '../rule.js';
import { ID_WORDS, isIdName, normalName, nounOf, splitIdentifier } from '../words.js';

/** Fields that hold data: `comment` is a text and no reference, even in an API that has `/comments`. */
const PLAIN_DATA =
  /^(email|phone|address|comment|message|note|text|description|password|token|secret|url|query|search|status|type|content|file|image)$/;

/** Reads a name as a reference: `default_branch_id` is the id of a default branch, or else of a branch. */
export function reference(
  { operation, field, before, resources, keyOf }: RuleInput,
  name: string,
): Omit<RuleResult, 'why'> | undefined {
  const { stem, ending } = splitIdentifier(name);
  const isId = ID_WORDS.includes(ending ?? '');
  const type = declaredType(field.schema);
  const looksLikeId = isId || type === 'integer' || field.schema.format === 'uuid';
  if (!field.required && !looksLikeId && !(ending && stem.length > 0 && field.in === 'body')) return undefined;
  if (!ending && !looksLikeId && field.in !== 'path' && (field.schema.format || PLAIN_DATA.test(nounOf(name))))
    return undefined;

  // `userid` cannot be split into words, so its ending is cut off.
  const glued = ending ? [] : [normalName(name).replace(/ids?$/, '')];
  const nouns = [...(isId ? stem.map((_, index) => nounOf(stem.slice(index))) : [nounOf(stem)]), ...glued];
  // A new pet's `petId` is its own, unlike its `parentPetId`. Taken from the list, it would overwrite a stranger's pet.
  // An optional one is never taken from a list.
  const isNewRecord = (resource: Resource): boolean =>
    isId &&
    field.required &&
    resource.create === operation &&
    field.in !== 'path' &&
    resource.nouns.includes(nounOf(field.holders[0] ?? stem));
  for (const noun of nouns) {
    const candidates = resources.called(noun).filter((one) => !isNewRecord(one));
    const resource = nearestResource(candidates, operation);
    if (!resource) continue;
    // In `/merge-tasks/{taskId}` the segment says which kind of task, and that kind was not found.
    if (field.in === 'path' && nounOf(before.at(-1) ?? '').endsWith(noun) && foreignParents(resource, before) > 0)
      continue;
    const key = keyOf(resource, ending || field.in === 'path' ? name : 'id');
    // A new user's `user_name` is its own, not another user's.
    const isOwnField = field.own && !isId && resource.create === operation;
    const hasSuchKey = ending ? key.match === 'exact' : key.match !== 'guess' && typesAgree(key.type, type);
    const fits = isId || field.in === 'path' || hasSuchKey;
    // A field with a pattern or a minimum length wants an id, and the record's name might not fit it.
    const isTooLoose =
      !ending && normalName(key.name) === 'name' && Boolean(field.schema.pattern ?? (field.schema.minLength ?? 0) > 1);
    // Any number can be written as text, but hardly any text id is a number.
    const isWrongType = type === 'integer' && key.type === 'string';
    // Ids with a prefix of their own, as in `^MG[0-9a-f]{32}$`, tell two kinds of record apart.
    const [ours, theirs] = [field.schema.pattern, key.pattern].map(
      (pattern) => /^\^[A-Za-z_]{2,}/.exec(pattern ?? '')?.[0],
    );
    const isOtherKind = Boolean(ours && theirs && ours !== theirs);
    // A record that the run names may have an id besides, which the spec does not show.
    const isNameForId = isId && !field.required && key.name === resource.chosenKey && !isIdName(key.name);
    const isMismatch = field.in !== 'path' && (isTooLoose || isWrongType || isOtherKind || isNameForId);
    if (fits && !isOwnField && !isMismatch) return { resource, key };
  }
  return undefined;
}

/** `authorId`, `tag_ids`, `cases: [1]`. */
export const fieldName: InferenceRule = {
  name: 'field-name',
  infer(input) {
    const found = reference(input, input.field.name);
    return found && { ...found, why: `"${input.field.name}" names the ${found.resource.name}` };
  },
};

/** `owner: { id }`, where the field or its schema names a resource. */
export const nestedId: InferenceRule = {
  name: 'nested-id',
  infer(input) {
    const { name, holders } = input.field;
    if (!ID_WORDS.includes(normalName(name))) return undefined;
    const found = holders.map((holder) => reference(input, `${holder} ${name}`)).find(Boolean);
    return found && { ...found, why: `it is the "${name}" of the nested ${found.resource.name}` };
  },
};

/** `assignee: { $ref: UserId }`. */
export const schemaName: InferenceRule = {
  name: 'schema-name',
  infer(input) {
    const name = input.field.schema.names.find(isIdName);
    const found = name === undefined ? undefined : reference(input, name);
    return found && { ...found, why: `its schema is called ${name}` };
  },
};
