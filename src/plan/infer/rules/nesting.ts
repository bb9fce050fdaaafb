import { isVariable } from '../../../core/index.js';
import type { Resource } from '../resources.js';
import { isRead, lookedUpIn } from '../routes.js';
import { type InferenceRule, type RuleInput, isParentOf } from '../rule.js';
import { isIdName, normalName, nounOf, splitIdentifier } from '../words.js';

/** The parameter is known elsewhere as the key of another resource, and this one has no such field. */
function belongsElsewhere({ field, addressedBy, keyOf, siblings, resources }: RuleInput, noun: string): boolean {
  const { stem } = splitIdentifier(field.name);
  const isAttached = siblings.some(({ method }) => method === 'PUT');
  if (isAttached && nounOf(stem) !== noun && resources.called(nounOf(stem)).some(({ create }) => create)) return true;
  return addressedBy(field.name).some((other) => other.nouns[0] !== noun && keyOf(other).match === 'exact');
}

/** `GET /orders/{customerId}` lists a customer's orders. */
function isIdOfAnother({ field, resources }: RuleInput, { nouns }: Resource): boolean {
  const { stem, ending } = splitIdentifier(field.name);
  const noun = nounOf(stem);
  const isSameNoun = nouns.some((own) => own.includes(noun) || noun.includes(own));
  return ending !== undefined && !isSameNoun && resources.called(noun).some(({ create }) => create);
}

/** `/pets/{id}` takes its id from `/pets`. */
export const nesting: InferenceRule = {
  name: 'nesting',
  infer(input) {
    const { field, before, resources, keyOf, siblings } = input;
    const resource = field.in === 'path' ? resources.at(before) : undefined;
    if (!resource || isParentOf(resource, input)) return undefined;
    if (!resource.create && compositeKey.infer(input)?.resource.create) return undefined;
    const key = keyOf(resource);
    // A route that changes the record is that record's own, whatever its parameter is called.
    const mayBeOther =
      key.match !== 'exact' ||
      (normalName(key.name) !== normalName(field.name) && siblings.length > 0 && siblings.every(isRead));
    if (mayBeOther && isIdOfAnother(input, resource)) return undefined;
    const isDoubtful = key.match !== 'exact' || siblings.some(({ method }) => method === 'PUT');
    if (!resource.create && isDoubtful && belongsElsewhere(input, resource.nouns[0] ?? '')) return undefined;
    return { resource, key, why: `the path lies below ${(resource.create ?? resource.list)?.path}` };
  },
};

/** `/pets/name/{name}` takes its name from `/pets`. */
export const lookUpPath: InferenceRule = {
  name: 'look-up-path',
  infer(input) {
    const { field, before, resources, keyOf } = input;
    const collection = field.in === 'path' ? lookedUpIn([...before, `{${field.name}}`]) : undefined;
    const resource = collection && resources.at(collection);
    if (!resource?.create || resources.at(before)?.create) return undefined;
    const key = keyOf(resource);
    if (normalName(key.name) !== normalName(field.name) && isIdOfAnother(input, resource)) return undefined;
    const isAsked = key.match === 'exact' || isIdName(field.name);
    return isAsked ? { resource, key, why: `the path looks up a ${resource.name} by its "${key.name}"` } : undefined;
  },
};

/** `/peers/{ip}/{port}`: a record that several of its fields address together. */
export const compositeKey: InferenceRule = {
  name: 'composite-key',
  infer({ field, before, resources, keyOf }) {
    if (field.in !== 'path' || !isVariable(before.at(-1))) return undefined;
    const resource = resources.at(before.slice(0, before.findLastIndex((segment) => !isVariable(segment)) + 1));
    const key = resource && keyOf(resource);
    if (!resource || key?.match !== 'exact') return undefined;
    return { resource, key, why: `"${key.name}" is a further field of the ${resource.name} before it in the path` };
  },
};
