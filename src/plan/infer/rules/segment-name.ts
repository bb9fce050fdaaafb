import { isVariable } from '../../../core/index.js';
import type { Resource } from '../resources.js';
import { sharedLength } from '../routes.js';
import { type Rule, foreignParents, isParentOf, nearest } from '../rule.js';
import { isIdName, isPlural, nounOf, plain, splitIdentifier } from '../words.js';

/** `/comments/{id}` takes its id from `POST /posts/{id}/comments`. */
export const segmentName: Rule = {
  name: 'segment-name',
  infer(question) {
    const { operation, slot, before, resources, keyOf } = question;
    const segment = before.at(-1);
    if (slot.in !== 'path' || !segment || isVariable(segment)) return undefined;
    const nested = resources.at(before);
    if (nested?.create) return undefined;
    const stem = nounOf(splitIdentifier(slot.name).stem);
    if (stem !== nounOf(segment) && resources.called(stem).length > 0) return undefined;
    // What is created elsewhere would not be found below this parent.
    const beatsList = (one: Resource): boolean =>
      one.create !== undefined &&
      keyOf(one).match !== 'guess' &&
      !before.slice(sharedLength(one.segments, before)).some(isVariable);
    const candidates = resources
      .called(nounOf(segment))
      .filter((one) => (!nested || beatsList(one)) && !isParentOf(one, question));
    // The short route to a nested record has no other segments of its own.
    const isShortRoute = ({ segments }: Resource): boolean => before.length - sharedLength(segments, before) <= 1;
    const resource = nearest(
      candidates.filter((one) => foreignParents(one, before) === 0 || isShortRoute(one)),
      operation,
    );
    return resource && { resource, key: keyOf(resource), why: `"${segment}" in the path names the ${resource.name}` };
  },
};

/** `/defects/resolve/{id}` takes its id from `/defects`. */
export const actionPath: Rule = {
  name: 'action-path',
  infer({ slot, before, resources, keyOf }) {
    if (slot.in !== 'path' || isVariable(before.at(-1))) return undefined;
    const resource = resources.at(before.slice(0, -1));
    const key = resource && keyOf(resource);
    if (!resource || key?.match !== 'exact') return undefined;
    // `/products/images/{imageId}` is no action on a product, and `/products/images/{id}` may be none.
    const { stem } = splitIdentifier(slot.name);
    const isOfAnother = isIdName(slot.name) && stem.length > 0 && !resource.nouns.includes(nounOf(stem));
    if (isOfAnother && plain(key.name) !== plain(slot.name)) return undefined;
    const borrowed = isOfAnother || isPlural(before.at(-1) ?? '');
    return { resource, key, borrowed, why: `"${before.at(-1)}" acts on the ${resource.name}, which has "${key.name}"` };
  },
};
