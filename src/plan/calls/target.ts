import { segmentsOf } from '../../core/index.js';
import type { Operation } from '../../openapi/index.js';
import { type Binding, type RequestField, type Resource, hasFixedValues, sharedLength } from '../infer/index.js';

/** The record that a request acts on or lies below. It has no `binding` if nothing in the spec makes it. */
export interface TargetRecord {
  field: RequestField;
  binding?: Binding;
}

export function targetOf(
  operation: Operation,
  parameters: RequestField[],
  bindings: Binding[],
  creates?: Resource,
): TargetRecord | undefined {
  const segments = segmentsOf(operation.path);
  const inPath = parameters.filter(
    (field) => field.in === 'path' && !hasFixedValues(field) && field.schema.default === undefined,
  );
  const position = ({ name }: RequestField): number => segments.indexOf(`{${name}}`);
  const [last] = inPath.sort((one, other) => position(other) - position(one));
  // `POST /orders/cancel { orderId }` acts on an order, though its path names none.
  const outside = bindings.find(
    ({ field, resource, rule }) =>
      field.in !== 'path' &&
      !creates &&
      resource.list !== operation &&
      (field.required || rule === 'own-key') &&
      (rule === 'link' || sharedLength(resource.segments, segments) === resource.segments.length) &&
      resource.segments.length > (last ? position(last) : 0),
  );
  if (outside) return { field: outside.field, binding: outside };
  return (
    last && { field: last, binding: bindings.find(({ field }) => field.in === 'path' && field.name === last.name) }
  );
}
