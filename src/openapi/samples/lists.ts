import type { Json } from '../../core/index.js';
import { type FlatSchema, fingerprint } from '../../schema/index.js';
import type { Sampling, Slot } from './types.js';

const MAX_ITEMS = 5000;

/** A list with one item or a whole tuple, or as many as it must have. An example that did not fit lends its items. */
export function makeList(flat: FlatSchema, slot: Slot, sampling: Sampling): Json[] {
  const { prefixItems = [], contains } = flat;
  const example = slot.examples.find((candidate) => Array.isArray(candidate)) ?? [];
  const contained = contains ? Number(flat.minContains ?? 1) : 0;
  const least = Math.max(Number(flat.minItems ?? 0), contained > 0 ? prefixItems.length + contained : 0);
  const usual = slot.fullness === 'lean' ? 0 : Math.max(example.length, prefixItems.length, 1);
  const length = Math.min(Math.max(least, usual), Number(flat.maxItems ?? MAX_ITEMS), MAX_ITEMS);
  const taken = flat.uniqueItems ? new Set<string>() : undefined;
  const items: Json[] = [];

  for (let index = 0; index < length; index++) {
    const plain = prefixItems[index] ?? flat.items ?? (flat.unevaluatedItems || {});
    const isContained = index >= length - contained;
    const rule = contains && (isContained ? contains : flat.maxContains !== undefined && { not: contains });
    const examples = example.slice(index, index + 1);
    const variant = slot.variant + (taken ? index : 0);
    const made = sampling.fill(rule ? { allOf: [plain, rule] } : plain, { ...slot, examples, variant, taken });
    if (!made.valid && index >= least) break;
    items.push(made.value);
    taken?.add(fingerprint(made.value));
  }
  return items;
}
