import { typeOf } from '../entities.js';
import { type Rule, nearest } from '../rule.js';
import { words } from '../words.js';

/** `/case/{code}` takes the `code` of `/project/{code}`, the one resource that is addressed by that name. */
export const sameParameter: Rule = {
  name: 'same-parameter',
  infer({ operation, slot, addressedBy, keyOf }) {
    if (!slot.required || slot.in === 'body') return undefined;
    const candidates = addressedBy(slot.name).filter((resource) => resource.create?.path !== operation.path);
    const exact = candidates.filter((resource) => keyOf(resource).match === 'exact');
    const best = exact.length > 0 ? exact : candidates;
    const resource = new Set(best.map(({ nouns }) => nouns[0])).size === 1 ? nearest(best, operation) : undefined;
    // `/milestones/{number}` and `/issues/{number}` each count for themselves.
    const borrowed = slot.in === 'path' && typeOf(slot.schema) === 'integer' && words(slot.name).length === 1;
    return (
      resource && {
        resource,
        key: keyOf(resource),
        borrowed,
        why: `the ${resource.name} is addressed by "${slot.name}"`,
      }
    );
  },
};
