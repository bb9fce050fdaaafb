import type { Json } from '../../core/index.js';
import { type FlatSchema, type Schema, fingerprint } from '../../schema/index.js';
import type { SamplePlace, Sampling } from './types.js';

const MAX_ITEMS = 5000;

/** The last items of a list satisfy `contains`. The others must not, if there is a `maxContains`. */
function containsRule({ contains, maxContains }: FlatSchema, isAmongLast: boolean): Schema | undefined {
  if (!contains || isAmongLast) return contains;
  return maxContains === undefined ? undefined : { not: contains };
}

/** A list with one item, a whole tuple or as many items as it must have. Those of its example are tried first. */
export function makeList(flat: FlatSchema, place: SamplePlace, sampling: Sampling): Json[] {
  const { prefixItems = [], contains } = flat;
  const example = place.examples.find((candidate) => Array.isArray(candidate)) ?? [];
  const contained = contains ? Number(flat.minContains ?? 1) : 0;
  const least = Math.max(Number(flat.minItems ?? 0), contained > 0 ? prefixItems.length + contained : 0);
  const usual = place.fullness === 'lean' ? 0 : Math.max(example.length, prefixItems.length, 1);
  const length = Math.min(Math.max(least, usual), Number(flat.maxItems ?? MAX_ITEMS), MAX_ITEMS);
  const taken = flat.uniqueItems ? new Set<string>() : undefined;
  const items: Json[] = [];

  for (let index = 0; index < length; index++) {
    const plain = prefixItems[index] ?? flat.items ?? (flat.unevaluatedItems || {});
    const rule = containsRule(flat, index >= length - contained);
    const examples = example.slice(index, index + 1);
    const variant = place.variant + (taken ? index : 0);
    const made = sampling.fill(rule ? { allOf: [plain, rule] } : plain, { ...place, examples, variant, taken });
    if (!made.valid && index >= least) break;
    items.push(made.value);
    taken?.add(fingerprint(made.value));
  }
  return items;
}
