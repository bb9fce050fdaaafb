import { isVariable, segmentsOf } from '../../../core/index.js';
import { declaredType } from '../entities.js';
import { type InferenceRule, nearestResource } from '../rule.js';
import { wordsOf } from '../words.js';

/** `/case/{code}` takes the `code` of `/project/{code}`, the one resource that is addressed by that name. */
export const sameParameter: InferenceRule = {
  name: 'same-parameter',
  infer({ operation, field, before, addressedBy, isWholeKey, keyOf }) {
    if (!field.required || field.in === 'body') return undefined;
    const candidates = addressedBy(field.name).filter((resource) => resource.create?.path !== operation.path);
    const exact = candidates.filter((resource) => keyOf(resource).match === 'exact');
    const best = exact.length > 0 ? exact : candidates;
    const resource =
      new Set(best.map(({ nouns }) => nouns[0])).size === 1 ? nearestResource(best, operation) : undefined;
    if (!resource) return undefined;
    // `/milestones/{number}` and `/issues/{number}` are numbered separately, so an issue's number may be that of a
    // stranger's milestone.
    const isBareNumber = declaredType(field.schema) === 'integer' && wordsOf(field.name).length === 1;
    // The `{owner}` of the run's repository owns much else.
    const isHalfAKey = !isWholeKey(resource, field.name) && !isVariable(segmentsOf(operation.path)[before.length + 1]);
    const borrowed = field.in === 'path' && (isBareNumber || isHalfAKey);
    return { resource, key: keyOf(resource), borrowed, why: `the ${resource.name} is addressed by "${field.name}"` };
  },
};
