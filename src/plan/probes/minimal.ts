import { formatLocation, isScalar } from '../infer/index.js';
import { overlaps, sampleField, valueIn } from '../request/index.js';
import { markFieldsOf } from '../unique-fields.js';
import { type ProbedField, declaredFields, mismatchesAfter, removals, withChanges } from './fields.js';
import { type Probe, type ProbeSubject, acceptedStatuses, probeKey } from './probe.js';

const ONLY_REQUIRED = 'only what is required';

/** Finds a field that the spec calls optional and the server demands. */
export function* minimal(subject: ProbeSubject): Generator<Probe> {
  const { step, operation } = subject;
  const status = acceptedStatuses(operation);
  const dropped = droppable(subject);
  const probeWithout = (field: ProbedField): Probe => {
    const place = formatLocation(field);
    return {
      label: `without ${place}`,
      claim: `${place} is optional`,
      request: withChanges(subject, removals([field])),
      status,
    };
  };

  if (dropped.length === 1) yield probeWithout(dropped[0] as ProbedField);
  if (dropped.length > 1) {
    const claim = `${dropped.map(formatLocation).join(', ')} are optional`;
    yield { label: ONLY_REQUIRED, claim, request: withChanges(subject, removals(dropped)), status };
    const after = [{ step: probeKey(step, ONLY_REQUIRED), was: 'refused', otherwise: 'idle' } as const];
    for (const field of dropped) yield { ...probeWithout(field), after };
  }

  // If the usual request is refused, the demanded field may be one that it does not send.
  for (const field of declaredFields(subject)) {
    if (field.required || field.in !== 'body' || field.keys.length > 1 || valueIn(step.request, field) !== undefined)
      continue;
    if (!isScalar(field.schema) || /id$/i.test(String(field.keys[0]))) continue;
    const value = sampleField(field.schema, String(field.keys[0]), subject.calls.sampler);
    yield {
      label: `with ${formatLocation(field)}`,
      claim: `The usual request is not refused just for lack of the optional ${formatLocation(field)}`,
      request: withChanges(subject, [[field, value]]),
      status: ['4XX', '5XX'],
      after: [{ step: step.key, was: 'refused', otherwise: 'idle' }],
    };
  }
}

/** The optional fields that are sent, and that can all be left out together without making the request invalid. */
function droppable(subject: ProbeSubject): ProbedField[] {
  const { step, call, operation } = subject;
  const sent = declaredFields(subject).filter((field) => valueIn(step.request, field) !== undefined);
  const isUpdate = ['PUT', 'PATCH'].includes(operation.method) && !call.creates;
  // A server may refuse an empty update, so one value is kept.
  const isValue = (field: ProbedField): boolean => field.in === 'body' && !field.schema.properties;
  const kept = isUpdate && !sent.some((field) => field.required && isValue(field)) ? sent.find(isValue) : undefined;
  // Without a 201, only its mark proves that a record is the run's to delete.
  const [mark] = '201' in operation.replies ? [] : markFieldsOf(call, subject.calls);
  const dropped: ProbedField[] = [];
  for (const field of sent) {
    const stays = [kept, mark, call.target?.field, ...dropped].some((other) => other && overlaps(other, field));
    const changes = removals([...dropped, field]);
    if (!field.required && !stays && mismatchesAfter(subject, changes).length === 0) dropped.push(field);
  }
  return dropped;
}
