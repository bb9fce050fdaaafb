import { declaredType } from '../entities.js';
import { type InferenceRule, nearestResource } from '../rule.js';
import { wordsOf } from '../words.js';

/** `/case/{code}` takes the `code` of `/project/{code}`, the one resource that is addressed by that name. */
export const sameParameter: InferenceRule = {
  name: 'same-parameter',
  infer({ operation, field, addressedBy, keyOf }) {
    if (!field.required || field.in === 'body') return undefined;
    const candidates = addressedBy(field.name).filter((resource) => resource.create?.path !== operation.path);
    const exact = candidates.filter((resource) => keyOf(resource).match === 'exact');
    const best = exact.length > 0 ? exact : candidates;
    const resource =
      new Set(best.map(({ nouns }) => nouns[0])).size === 1 ? nearestResource(best, operation) : undefined;
    // `/milestones/{number}` and `/issues/{number}` are numbered separately, so an issue's number may be that of a
    // stranger's milestone.
    const borrowed =
      field.in === 'path' && declaredType(field.schema) === 'integer' && wordsOf(field.name).length === 1;
    return (
      resource && {
        resource,
        key: keyOf(resource),
        borrowed,
        why: `the ${resource.name} is addressed by "${field.name}"`,
      }
    );
  },
};
