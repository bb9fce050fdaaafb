import { describedId, describedName } from '../descriptions.js';
import { isChosenName } from '../keys.js';
import { type InferenceRule, type ReviewRule, foreignParents, nearestResource } from '../rule.js';
import { ID_WORDS, isIdName, normalName } from '../words.js';
import { reference } from './foreign-key.js';

/** `id`, described as "Run id" or "the id of the run". */
export const description: InferenceRule = {
  name: 'description',
  infer(input) {
    const { field, siblings } = input;
    if (!field.required || !isIdName(field.name)) return undefined;
    // Beside `{jobId}`, the "build id" in an operation's own text is another parameter.
    const around = ID_WORDS.includes(normalName(field.name)) ? siblings : [];
    for (const text of [field.description, ...around.map((sibling) => sibling.description)]) {
      const said = describedId(text);
      const found = said && reference(input, `${said.noun} id`);
      // A description is too weak a reason to allow a write: another kind of record may have the same number.
      if (found) return { ...found, borrowed: field.in === 'path', why: `the spec describes it as "${said.phrase}"` };
    }
    return undefined;
  },
};

/** `skipper` in a body, described as "the id of the sailor in charge". */
export const describedReference: InferenceRule = {
  name: 'description',
  infer(input) {
    const { operation, field, resources, parameterBindings } = input;
    const said = field.in === 'body' && !ID_WORDS.includes(normalName(field.name)) && describedId(field.description);
    const found = said && reference(input, `${said.noun} id`);
    if (!found) return undefined;
    // "The identifier of the device" in the body of a device is that device's own data.
    const subjects = [resources.of(operation), parameterBindings.at(-1)?.resource];
    const subject = subjects.find((one) => one !== undefined);
    return found.resource === subject ? undefined : { ...found, why: `the spec describes it as "${said.phrase}"` };
  },
};

/** `{collaborator}`, described as "the username of the user to add". */
export const describedKey: ReviewRule = {
  name: 'described-name',
  infer({ operation, field, before, first, resources, keyOf }) {
    const said = field.in === 'path' && field.schema.type !== 'integer' && describedName(field.description);
    if (!said) return undefined;
    if (first?.resource.create && said.nouns.some((noun) => first.resource.nouns.includes(noun))) return undefined;
    const called = said.nouns.map(resources.called).find((all) => all.length > 0) ?? [];
    const candidates = called.filter((one) => one.create !== operation && foreignParents(one, before) === 0);
    const resource = nearestResource(candidates, operation);
    const key = resource && keyOf(resource, said.field);
    // No other record has a name that the run chose, so a description is reason enough, also for a write.
    if (!resource || key?.match !== 'exact' || !isChosenName(key)) return undefined;
    return { resource, key, why: `the spec describes it as the ${said.field} of the ${resource.name}` };
  },
};
