import { type InferenceRule, nearestResource } from '../rule.js';
import { KEY_WORDS, nounOf, singular, wordsOf } from '../words.js';

/** A field of such a name is usually the record's own data, and no reference. */
const AMBIGUOUS = [...KEY_WORDS, ...'username login email title label alias token type path url version'.split(' ')];

/** `sku` and `product_skus` in a body take the `sku` of `/products/{sku}`. */
export const naturalKey: InferenceRule = {
  name: 'natural-key',
  infer({ operation, field, resources, addressedBy, keyOf }) {
    if (!field.required || field.in === 'header' || operation.path.includes(`{${field.name}}`)) return undefined;
    const parts = wordsOf(field.name);
    const [noun, lastWord] = [nounOf(parts.slice(0, -1)), singular(parts.at(-1) ?? '')];
    const addressed = addressedBy(lastWord);
    if (!noun && (AMBIGUOUS.includes(lastWord) || addressed.length !== 1)) return undefined;
    const candidates = noun
      ? [...addressed, ...addressedBy(noun + lastWord)].filter((one) => resources.called(noun).includes(one))
      : addressed;
    const resource = nearestResource(candidates, operation);
    const key = resource?.create && resource.create !== operation ? keyOf(resource, lastWord) : undefined;
    if (!resource || key?.match !== 'exact') return undefined;
    return { resource, key, why: `the ${resource.name} is addressed by its "${key.name}"` };
  },
};
