// Whether the run can undo a write. It reads the structure of the spec, so it holds in any language.
import { isVariable, segmentsOf } from '../../core/index.js';
import { isKnownMethod } from '../../model/index.js';
import { type Call, type Need, targetResource } from '../call.js';
import type { Calls } from '../calls.js';
import { type RequestField, type Resource, normalName, sharedLength } from '../infer/index.js';
import { overlaps, valueIn } from '../request/index.js';
import { hasResourceNames, isNamedByServer, markFieldsOf, namesOf } from '../unique-fields.js';
import { type Write, hasMadeUpId, isOwned, ownsTarget, toWrite } from './rule.js';

/** Why a call's effect could outlast the run, if it could. */
export function whyIrreversible(call: Call, needs: Need[], calls: Calls): string | undefined {
  const write = toWrite(call, needs, calls);
  if (!write) return undefined;
  const { method } = write.operation;
  if (!isKnownMethod(method)) return `the spec does not tell what ${method} changes, or how to undo it`;
  return write.creates ? whyCreateLasts(write, write.creates) : whyChangeLasts(write);
}

function whyCreateLasts(write: Write, resource: Resource): string | undefined {
  if (goesWithParent(write)) return whyReachesOut(write);
  if (!write.deletedAs) return `the spec has no way to delete the ${resource.name} that it makes`;
  if (isBelowOwnRecord(write) && write.deletedAs === resource) return undefined;
  const marks = markFieldsOf(write, write);
  const isProvedByReply = '201' in write.operation.replies || hasResourceNames(resource, write);
  if (marks.length === 0 && !isProvedByReply) {
    return `no reply could prove that its ${resource.name} is a new one, so the run would not delete it`;
  }
  const names = namesOf(resource, write).map(normalName);
  const isName = (field: RequestField): boolean =>
    field.own && names.includes(normalName(field.name)) && valueIn(write.request, field) !== undefined;
  const isNew = (field: RequestField): boolean => marks.includes(field) || isNamedByServer(field, write, write);
  if (resource.attaches || [...write.fields, ...write.learnedFields].some((field) => isName(field) && !isNew(field))) {
    return `its ${resource.name} cannot get a new name, so it may be one that was there before`;
  }
  return undefined;
}

/** Whether a create's record has no delete of its own, and needs none. */
export function goesWithParent(write: Write): boolean {
  return !write.deletedAs && createsInsideOwnRecord(write);
}

/** Whether a create's record lies inside one that the run made, and has no address outside it. */
export function createsInsideOwnRecord(write: Write): boolean {
  const { creates, deletedAs = creates, inference, operation } = write;
  if (!creates || deletedAs !== creates || !isBelowOwnRecord(write)) return false;
  const segments = segmentsOf(operation.path);
  const parentLength = segments.indexOf(`{${write.target?.field.name}}`) + 1;
  const isInside = ({ path }: Write['operation']): boolean => sharedLength(segments, segmentsOf(path)) >= parentLength;
  return !inference.mayCopy(creates) && inference.addressersOf(creates).every(isInside);
}

function whyChangeLasts(write: Write): string | undefined {
  if (!ownsTarget(write) || !isBelowOwnRecord(write)) return 'the spec shows no way to undo it';
  if (isAtOwnAddress(write)) return undefined;
  // `PUT /books/{book}/covers/{id}/selected` acts on the run's cover, and changes the book.
  const owned = write.needs.filter(isOwned).map(({ binding }) => binding.field);
  const foreign = write.pathFields.find((field) => !owned.some((one) => overlaps(one, field)));
  if (foreign) return `it may change what {${foreign.name}} names, which the run did not create`;
  return whyReachesOut(write);
}

/** `POST /accounts/{id}/transfers { toAccountId }` changes that other account too. */
function whyReachesOut(write: Write): string | undefined {
  const foreign = write.needs.find((need) => need.binding.field.in !== 'path' && !isOwned(need));
  if (foreign) return `it may change the ${foreign.binding.resource.name} that it names, which the run did not create`;
  return hasMadeUpId(write) ? 'it may change a record that the run did not create, by a made-up id' : undefined;
}

/** Whether the path leads to a record of the run, and does not merely mention one as `PUT /theme/default/{id}` does. */
export function isBelowOwnRecord(write: Write): boolean {
  const { operation, inference, target } = write;
  const resource = targetResource(write);
  if (!resource || !ownsTarget(write)) return false;
  const segments = segmentsOf(operation.path);
  if (sharedLength(resource.segments, segments) === resource.segments.length) return true;
  if (target?.field.in !== 'path') return target?.binding?.rule === 'link';
  const address = segments.slice(0, segments.indexOf(`{${target.field.name}}`) + 1);
  // `PUT /me/favourites/{id}` ties the record to something else, and the DELETE beside it undoes that.
  const isAddressed = ['segment-name', 'link'].includes(target.binding?.rule ?? '');
  return inference.routes.at('DELETE', address) !== undefined || (isAddressed && address.length < segments.length);
}

/** An update or a delete of the record itself, whoever its parents belong to. */
function isAtOwnAddress(write: Write): boolean {
  const { operation, inference } = write;
  const resource = targetResource(write) as Resource;
  const segments = segmentsOf(operation.path);
  if (write.target?.field.in !== 'path') return operation.method !== 'POST';
  const isLast = isVariable(segments.at(-1));
  const remover = inference.routes.at('DELETE', segments);
  const isOwnRoute = isLast && segments.length === resource.segments.length + 1;
  return isOwnRoute || [operation, remover].some((one) => one && inference.removedBy(one) === resource);
}
