import { type Rule, nearest } from '../rule.js';
import { KEY_WORDS, nounOf, singular, words } from '../words.js';

/** Many a body has a field of such a name that is its own, or a person's to type in. */
const AMBIGUOUS = [...KEY_WORDS, ...'username login email title label alias token type path url version'.split(' ')];

/** `sku` and `product_skus` in a body take the `sku` of `/products/{sku}`. */
export const naturalKey: Rule = {
  name: 'natural-key',
  infer({ operation, slot, resources, addressedBy, keyOf }) {
    if (!slot.required || slot.in === 'header' || operation.path.includes(`{${slot.name}}`)) return undefined;
    const parts = words(slot.name);
    const [noun, field] = [nounOf(parts.slice(0, -1)), singular(parts.at(-1) ?? '')];
    const addressed = addressedBy(field);
    if (!noun && (AMBIGUOUS.includes(field) || addressed.length !== 1)) return undefined;
    const candidates = noun
      ? [...addressed, ...addressedBy(noun + field)].filter((one) => resources.called(noun).includes(one))
      : addressed;
    const resource = nearest(candidates, operation);
    const key = resource?.create && resource.create !== operation ? keyOf(resource, field) : undefined;
    if (!resource || key?.match !== 'exact') return undefined;
    return { resource, key, why: `the ${resource.name} is addressed by its "${key.name}"` };
  },
};
