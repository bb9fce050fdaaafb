import { isVariable } from '../../../core/index.js';
import type { Resource } from '../resources.js';
import { isRead } from '../routes.js';
import { type Question, type Rule, isParentOf } from '../rule.js';
import { isIdName, nounOf, plain, splitIdentifier } from '../words.js';

/** The parameter is known elsewhere as the key of another resource, and this one has no such field. */
function belongsElsewhere({ slot, addressedBy, keyOf, siblings, resources }: Question, noun: string): boolean {
  const { stem } = splitIdentifier(slot.name);
  const isAttached = siblings.some(({ method }) => method === 'PUT');
  if (isAttached && nounOf(stem) !== noun && resources.called(nounOf(stem)).some(({ create }) => create)) return true;
  return addressedBy(slot.name).some((other) => other.nouns[0] !== noun && keyOf(other).match === 'exact');
}

/** `GET /orders/{customerId}` lists a customer's orders. */
function isIdOfAnother({ slot, resources }: Question, { nouns }: Resource): boolean {
  const noun = nounOf(splitIdentifier(slot.name).stem);
  const isKin = nouns.some((own) => own.includes(noun) || noun.includes(own));
  return isIdName(slot.name) && !isKin && resources.called(noun).some(({ create }) => create);
}

/** `/pets/{id}` takes its id from `/pets`. */
export const nesting: Rule = {
  name: 'nesting',
  infer(question) {
    const { slot, before, resources, keyOf, siblings } = question;
    const resource = slot.in === 'path' ? resources.at(before) : undefined;
    if (!resource || isParentOf(resource, question)) return undefined;
    if (!resource.create && compositeKey.infer(question)?.resource.create) return undefined;
    const key = keyOf(resource);
    // A route that changes the record is that record's own, whatever its parameter is called.
    const mayBeOther =
      key.match !== 'exact' || (plain(key.name) !== plain(slot.name) && siblings.length > 0 && siblings.every(isRead));
    if (mayBeOther && isIdOfAnother(question, resource)) return undefined;
    const isDoubtful = key.match !== 'exact' || siblings.some(({ method }) => method === 'PUT');
    if (!resource.create && isDoubtful && belongsElsewhere(question, resource.nouns[0] ?? '')) return undefined;
    return { resource, key, why: `the path lies below ${(resource.create ?? resource.list)?.path}` };
  },
};

/** `/peers/{ip}/{port}`: a record that several of its fields address together. */
export const compositeKey: Rule = {
  name: 'composite-key',
  infer({ slot, before, resources, keyOf }) {
    if (slot.in !== 'path' || !isVariable(before.at(-1))) return undefined;
    const resource = resources.at(before.slice(0, before.findLastIndex((segment) => !isVariable(segment)) + 1));
    const key = resource && keyOf(resource);
    if (!resource || key?.match !== 'exact') return undefined;
    return { resource, key, why: `"${key.name}" is a further field of the ${resource.name} before it in the path` };
  },
};
