import { segmentsOf } from '../../core/index.js';
import type { Operation } from '../../openapi/index.js';
import { type Binding, type Resource, type Slot, isSetting, sharedLength } from '../infer/index.js';

/** The record that a request acts on or lies below, bound or not. */
export interface Target {
  slot: Slot;
  binding?: Binding;
}

export function targetOf(
  operation: Operation,
  parameters: Slot[],
  bindings: Binding[],
  creates?: Resource,
): Target | undefined {
  const segments = segmentsOf(operation.path);
  const inPath = parameters.filter(
    (slot) => slot.in === 'path' && !isSetting(slot) && slot.schema.default === undefined,
  );
  const position = ({ name }: Slot): number => segments.indexOf(`{${name}}`);
  const [last] = inPath.sort((one, other) => position(other) - position(one));
  // `POST /orders/cancel { orderId }` acts on an order, though its path names none.
  const outside = bindings.find(
    ({ slot, resource, rule }) =>
      slot.in !== 'path' &&
      !creates &&
      resource.list !== operation &&
      (slot.required || rule === 'own-key') &&
      (rule === 'link' || sharedLength(resource.segments, segments) === resource.segments.length) &&
      resource.segments.length > (last ? position(last) : 0),
  );
  if (outside) return { slot: outside.slot, binding: outside };
  return last && { slot: last, binding: bindings.find(({ slot }) => slot.in === 'path' && slot.name === last.name) };
}
