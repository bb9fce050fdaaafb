import { isScalar, placeOf } from '../infer/index.js';
import { overlaps, sampleField, valueIn } from '../request/index.js';
import { type Change, type Field, changed, faultsAfter, fieldsOf } from './fields.js';
import { type Probe, type Subject, accepted, probeKey } from './probe.js';

const ONLY_REQUIRED = 'only what is required';

/** Finds a field that the spec calls optional and the server demands. */
export function* minimal(subject: Subject): Generator<Probe> {
  const { step, operation } = subject;
  const status = accepted(operation);
  const without = (fields: Field[]): Change[] => fields.map((field) => [field, undefined]);
  const dropped = droppable(subject);
  const probeWithout = (field: Field): Probe => {
    const place = placeOf(field);
    return {
      label: `without ${place}`,
      claim: `${place} is optional`,
      request: changed(subject, without([field])),
      status,
    };
  };

  if (dropped.length === 1) yield probeWithout(dropped[0] as Field);
  if (dropped.length > 1) {
    const claim = `${dropped.map(placeOf).join(', ')} are optional`;
    yield { label: ONLY_REQUIRED, claim, request: changed(subject, without(dropped)), status };
    const after = [{ step: probeKey(step, ONLY_REQUIRED), was: 'refused', otherwise: 'idle' } as const];
    for (const field of dropped) yield { ...probeWithout(field), after };
  }

  // If the usual request is refused, the demanded field may be one that it does not send.
  for (const field of fieldsOf(subject)) {
    if (field.required || field.in !== 'body' || field.keys.length > 1 || valueIn(step.request, field) !== undefined)
      continue;
    if (!isScalar(field.schema) || /id$/i.test(String(field.keys[0]))) continue;
    const value = sampleField(field.schema, String(field.keys[0]), subject.calls.samples);
    yield {
      label: `with ${placeOf(field)}`,
      claim: `The usual request is not refused just for lack of the optional ${placeOf(field)}`,
      request: changed(subject, [[field, value]]),
      status: ['4XX', '5XX'],
      after: [{ step: step.key, was: 'refused', otherwise: 'idle' }],
    };
  }
}

/** The optional fields that are sent, as far as the request stays valid, and means something, without them. */
function droppable(subject: Subject): Field[] {
  const { step, call, operation } = subject;
  const sent = fieldsOf(subject).filter((field) => valueIn(step.request, field) !== undefined);
  const isUpdate = ['PUT', 'PATCH'].includes(operation.method) && !call.creates;
  // An update of nothing is rightly refused.
  const isValue = (field: Field): boolean => field.in === 'body' && !field.schema.properties;
  const kept = isUpdate && !sent.some((field) => field.required && isValue(field)) ? sent.find(isValue) : undefined;
  const dropped: Field[] = [];
  for (const field of sent) {
    const stays = [kept, call.target?.slot, ...dropped].some((other) => other && overlaps(other, field));
    const changes = [...dropped, field].map((one): Change => [one, undefined]);
    if (!field.required && !stays && faultsAfter(subject, changes).length === 0) dropped.push(field);
  }
  return dropped;
}
