import { isVariable } from '../../../core/index.js';
import type { Resource } from '../resources.js';
import { sharedLength } from '../routes.js';
import { type InferenceRule, foreignParents, isParentOf, nearestResource } from '../rule.js';
import { isIdName, isPlural, normalName, nounOf, splitIdentifier } from '../words.js';

/** `/comments/{id}` takes its id from `POST /posts/{id}/comments`. */
export const segmentName: InferenceRule = {
  name: 'segment-name',
  infer(input) {
    const { operation, field, before, resources, keyOf } = input;
    const segment = before.at(-1);
    if (field.in !== 'path' || !segment || isVariable(segment)) return undefined;
    const nested = resources.at(before);
    if (nested?.create) return undefined;
    const stem = nounOf(splitIdentifier(field.name).stem);
    if (stem !== nounOf(segment) && resources.called(stem).length > 0) return undefined;
    // A create on another route beats this route's list, unless this path has a parent that the new record would lack.
    const beatsList = (one: Resource): boolean =>
      one.create !== undefined &&
      keyOf(one).match !== 'guess' &&
      !before.slice(sharedLength(one.segments, before)).some(isVariable);
    // `/wiki/page/{name}` addresses a wiki page.
    const called = [nounOf(segment), nounOf(before.slice(-2).join(' '))].map(resources.called);
    const candidates = [...new Set(called.flat())].filter(
      (one) => (!nested || beatsList(one)) && !isParentOf(one, input),
    );
    // `/comments/{id}` is a short route to `/posts/{id}/comments`: at most one of its segments is not in the long one.
    const isShortRoute = ({ segments }: Resource): boolean => before.length - sharedLength(segments, before) <= 1;
    const resource = nearestResource(
      candidates.filter((one) => foreignParents(one, before) === 0 || isShortRoute(one)),
      operation,
    );
    return resource && { resource, key: keyOf(resource), why: `"${segment}" in the path names the ${resource.name}` };
  },
};

/** `/defects/resolve/{id}` takes its id from `/defects`. */
export const actionPath: InferenceRule = {
  name: 'action-path',
  infer({ field, before, resources, keyOf }) {
    if (field.in !== 'path' || isVariable(before.at(-1))) return undefined;
    const resource = resources.at(before.slice(0, -1));
    const key = resource && keyOf(resource);
    if (!resource || key?.match !== 'exact') return undefined;
    // `/products/images/{imageId}` is no action on a product, and `/products/images/{id}` may be none.
    const { stem } = splitIdentifier(field.name);
    const isOfAnother = isIdName(field.name) && stem.length > 0 && !resource.nouns.includes(nounOf(stem));
    if (isOfAnother && normalName(key.name) !== normalName(field.name)) return undefined;
    const borrowed = isOfAnother || isPlural(before.at(-1) ?? '');
    return { resource, key, borrowed, why: `"${before.at(-1)}" acts on the ${resource.name}, which has "${key.name}"` };
  },
};
