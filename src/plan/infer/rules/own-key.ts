import { isVariable } from '../../../core/index.js';
import { declaredType } from '../entities.js';
import { isRead, saysLookUp } from '../routes.js';
import type { InferenceRule } from '../rule.js';
import { ID_WORDS, normalName, wordsOf } from '../words.js';

/** `filter[id]` and `where.id.eq` are ways to say `id`. */
const FILTER_WORDS = ['filter', 'where', 'eq', 'equals'];

/** `GET /pets?id=`, `PUT /pets { id }`, `POST /pets/adopt { ids }`: the record is named outside the path. */
export const ownKey: InferenceRule = {
  name: 'own-key',
  infer({ operation, field, before, resources, keyOf }) {
    if (field.in === 'path' || (field.in === 'body' && !field.own)) return undefined;
    const name = wordsOf(field.name)
      .filter((word) => !FILTER_WORDS.includes(word))
      .join('');
    if (!ID_WORDS.includes(name.replace(/s$/, ''))) return undefined;
    if (!field.required && (isRead(operation) || saysLookUp(operation))) return undefined;
    const resource =
      resources.at(before) ?? (isVariable(before.at(-1)) ? undefined : resources.at(before.slice(0, -1)));
    if (!resource || resource.create === operation || resource.list === operation) return undefined;
    if (!resource.create && before.some(isVariable)) return undefined;
    return { resource, key: keyOf(resource, name), why: `the operation is about one ${resource.name}` };
  },
};

/** An update repeats what identifies its record, since a renamed record could be neither read nor deleted. */
export const sameRecord: InferenceRule = {
  name: 'same-record',
  infer({ operation, field, before, resources, keyOf, isWholeKey, parameterBindings }) {
    const target = parameterBindings.find((binding) => `{${binding.field.name}}` === before.at(-1));
    if (!target || !field.own || field.many || resources.of(operation)) return undefined;
    const { resource } = target;
    const { schema } = target.field;
    const name = normalName(field.name);
    const why = `it is the ${resource.name} in the path`;
    if ([target.key.name, target.field.name].some((known) => normalName(known) === name)) {
      // Where no reply shows the key, only the path tells its type.
      return { resource, key: { ...target.key, type: target.key.type ?? declaredType(schema) }, why };
    }
    const mayComeFromName = schema.type === 'string' && schema.format !== 'uuid';
    const mayBeAddress = mayComeFromName && /^(name|slug|code|handle|username|login)$/.test(name);
    const identifies = ID_WORDS.includes(name) || mayBeAddress || isWholeKey(resource, name);
    const key = keyOf(resource);
    return identifies && key.match === 'exact' ? { resource, key, why } : undefined;
  },
};
