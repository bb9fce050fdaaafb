import type { Operation } from '../../openapi/index.js';
import { type Call, type Need, targetNeed } from '../call.js';
import type { Calls } from '../calls.js';
import { type RequestField, type Resource, hasFixedValues, isIdName, isRead, parameterFields } from '../infer/index.js';
import { overlaps } from '../request/index.js';

/** What a safety rule may look at. */
export interface Write extends Call, Pick<Calls, 'inference' | 'sampler'> {
  operation: Operation;
  /** Its required values, and its target, as far as another call makes them. */
  needs: Need[];
  /** The path parameters that name records, whoever sets them. */
  pathFields: RequestField[];
  /** For a create: the resource whose delete removes its record. */
  deletedAs?: Resource;
}

/** A write creates a record, or acts on one that the run created, on one that it did not, or on none. */
export type WriteKind = 'create' | 'own-record' | 'foreign-record' | 'no-record';

export interface SafetyRule {
  name: string;
  appliesTo: WriteKind[];
  /** Why the write is unsafe, if it is. */
  check(write: Write): string | undefined;
}

/** Undefined for a read, and for a request that the user wrote. */
export function toWrite(call: Call, needs: Need[], calls: Calls): Write | undefined {
  const { operation, creates } = call;
  const { inference, sampler } = calls;
  if (!operation || isRead(operation)) return undefined;
  const namesRecord = (field: RequestField): boolean =>
    field.in === 'path' && !hasFixedValues(field) && field.schema.default === undefined;
  const pathFields = parameterFields(operation, sampler.schemas).filter(namesRecord);
  const deletedAs = creates && calls.deletedAs(creates);
  return { ...call, operation, needs, inference, sampler, pathFields, deletedAs };
}

/** Whether the value surely names a record that the run created. */
export function isOwned({ via, binding }: Need): boolean {
  return via === 'create' && !binding.borrowed;
}

export function ownsTarget(write: Write): boolean {
  const need = targetNeed(write, write.needs);
  return need !== undefined && isOwned(need);
}

/** Whether it sends a required id that nothing makes. The spec's example may be the id of a real record. */
export function hasMadeUpId({ fields, needs }: Write): boolean {
  const ids = fields.filter((field) => field.required && isIdName(field.name) && field.in !== 'header');
  return ids.some((id) => !needs.some(({ binding }) => overlaps(binding.field, id)));
}
