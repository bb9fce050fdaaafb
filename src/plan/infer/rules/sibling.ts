import { isVariable, segmentsOf } from '../../../core/index.js';
import { declaredType } from '../entities.js';
import { isChosenName } from '../keys.js';
import { sharedLength } from '../routes.js';
import type { Binding, ReviewInput, ReviewRule, Tally } from '../rule.js';
import { commonest, haveSameSource, totalOf } from '../siblings.js';
import { ID_WORDS, KEY_WORDS, isIdName, isPlural, normalName } from '../words.js';

/** The share of routes that must agree on a source, if none of them lies nearer than the others. */
const CLEAR_MAJORITY = 0.75;

/** Any number can be written as text, but hardly any text is a number. */
function fits({ field }: ReviewInput, { key }: Binding): boolean {
  return declaredType(field.schema) !== 'integer' || key.type !== 'string';
}

/** `/repos/{template_owner}` takes what `/repos/{owner}` does, and `/issues/{index}` the same in every route. */
export const samePlace: ReviewRule = {
  name: 'sibling',
  infer(input) {
    const { field, before, first, settled } = input;
    if (field.in !== 'path') return undefined;
    const isNamesake = ({ field: { name } }: Binding): boolean =>
      name === field.name || (!ID_WORDS.includes(name) && normalName(field.name).endsWith(normalName(name)));
    const usual = commonest(settled.after(before).filter(({ binding }) => isNamesake(binding) && fits(input, binding)));
    if (!usual || (first?.borrowed && haveSameSource(first, usual))) return undefined;
    // It is the record's own route, which the rule that found the sibling's source stands for.
    return first && haveSameSource(first, usual) ? first : usual;
  },
};

/** `/starred/{owner}/{repo}` takes both from the record that `/repos/{owner}/{repo}` addresses. */
export const sameRow: ReviewRule = {
  name: 'sibling',
  infer({ operation, field, first, settled }) {
    if (field.in !== 'path' || first?.resource.create) return undefined;
    const usual = commonest(settled.inRow(segmentsOf(operation.path), field.name));
    if (!usual) return undefined;
    const { resource, key } = usual;
    return { resource, key, why: `other routes address the ${resource.name} by the same parameters` };
  },
};

/** `/packages/{owner}` takes what `{owner}` takes in the nearest other routes. */
export const sameName: ReviewRule = {
  name: 'sibling',
  infer(input) {
    const { operation, field, before, first, settled } = input;
    const isTelling = ![...ID_WORDS, ...KEY_WORDS].includes(normalName(field.name));
    if (!isTelling || (field.in !== 'path' && !isIdName(field.name)) || first?.resource.create) return undefined;
    const segments = segmentsOf(operation.path);
    const nearness = ({ binding: { resource } }: Tally): number =>
      segments.slice(0, sharedLength(resource.segments, segments)).filter((one) => !isVariable(one)).length;
    const all = settled
      .called(field.name)
      .filter(({ binding }) => binding.resource.create !== operation && fits(input, binding));
    const nearest = Math.max(0, ...new Set(all.map(nearness)));
    const usual = commonest(all.filter((one) => nearness(one) === nearest));
    if (!usual) return undefined;
    const agreeing = all.filter(({ binding }) => haveSameSource(binding, usual));
    if (nearest === 0 && totalOf(agreeing) < totalOf(all) * CLEAR_MAJORITY) return undefined;

    // A list on the route itself is the better source, unless the spec says nothing of it, or the key comes later.
    const keyComesLater = field.in === 'path' && isVariable(segments[before.length + 1]);
    const isWeakList = first?.key.match === 'guess' ? nearest > 0 : keyComesLater && first?.key.match === 'likely';
    if (first && first.rule !== 'same-parameter' && !isWeakList) return undefined;
    const { resource, key } = usual;
    const why = `"${field.name}" is the ${key.name} of the ${resource.name} in other routes`;
    // After `/actions` or another variable, it is likelier the key of some record there that has the same field.
    const isOwnKey =
      field.in === 'path' && !keyComesLater && (isVariable(before.at(-1)) || isPlural(before.at(-1) ?? ''));
    return { resource, key, borrowed: isOwnKey || !isChosenName(key), why };
  },
};
