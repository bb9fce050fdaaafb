import type { Json } from '../../core/index.js';
import { formatLocation, isIdName, isRead, isScalar, mergedShape } from '../infer/index.js';
import { overlaps, sampleField, valueIn } from '../request/index.js';
import { type DeclaredField, declaredFields, listBody, mismatchesAfter, withChanges } from './fields.js';
import { isIgnored, mixesInputAndOutput } from './ignored.js';
import { type Probe, type ProbeSubject, REFUSAL } from './probe.js';
import { type Violation, typeViolation, violationsOf } from './violations.js';

/** One broken constraint at a time. Each field gets its first probe before any gets a second. */
export function* invalid(subject: ProbeSubject): Generator<Probe> {
  const { call, operation } = subject;
  // Without its own id, a write could land on another record, or on all of them.
  const isAddress = (field: DeclaredField): boolean =>
    field.in === 'path' || (call.target !== undefined && overlaps(field, call.target.field));
  const all = [...declaredFields(subject), ...listBody(subject)];
  const ignored = all.filter((field) => isIgnored(field, subject));
  const isWithin = (field: DeclaredField, outer: DeclaredField): boolean =>
    overlaps(field, outer) && outer.keys.length <= field.keys.length;
  const fields = all.filter(
    (field) => (isRead(operation) || !isAddress(field)) && !ignored.some((outer) => isWithin(field, outer)),
  );
  const isSent = (field: DeclaredField): number => Number(valueIn(subject.step.request, field) !== undefined);
  const isMixed = mixesInputAndOutput(subject);
  const mayBeOutput = (field: DeclaredField): boolean =>
    isMixed && field.in === 'body' && !field.schema.writeOnly && !isSent(field);
  const sentFirst = fields.toSorted((one, other) => isSent(other) - isSent(one));
  yield* roundRobin(sentFirst.map((field) => probesOf(field, subject, mayBeOutput(field))));
}

function* roundRobin(queue: Generator<Probe>[]): Generator<Probe> {
  // A generator that is not done goes to the end of the queue, which the loop then reaches too.
  for (const probes of queue) {
    const { done, value } = probes.next();
    if (done) continue;
    queue.push(probes);
    yield value;
  }
}

/** A field that `mayBeOutput` gets no probe of its type, which output has too. Other constraints suggest input. */
function* probesOf(field: DeclaredField, subject: ProbeSubject, mayBeOutput: boolean): Generator<Probe> {
  const probe = (how: string, value: Json | undefined): Probe => {
    const label = `${formatLocation(field)} ${how}`;
    return { label, claim: `Refuses ${label}`, request: withChanges(subject, [[field, value]]), status: REFUSAL };
  };
  const breaksOnce = (value: Json | undefined): boolean => mismatchesAfter(subject, [[field, value]]).length === 1;
  // A server may fill in a default, whatever `required` says.
  const canMiss = field.required && field.in !== 'path' && field.schema.default === undefined;
  if (canMiss && breaksOnce(undefined)) yield probe('missing', undefined);
  for (const { how, values, isWrongType } of violationsFor(field, subject)) {
    if (mayBeOutput && isWrongType) continue;
    const value = values.find(breaksOnce);
    if (value !== undefined) yield probe(how, value);
  }
}

function violationsFor(field: DeclaredField, { call, calls: { samples }, operation }: ProbeSubject): Violation[] {
  const { schema, isText, keys } = field;
  if (schema.format === 'binary') return [];
  const name = String(keys.at(-1));
  const isReference =
    call.bindings.some(({ field: bound }) => overlaps(bound, field) && bound.keys.length === keys.length) ||
    isIdName(name);
  // An id that is only out of bounds may be the id of someone's record.
  if (isReference && !isRead(operation)) return [typeViolation(schema, isText)];
  const valid = sampleField(schema, name, samples);
  const items = schema.items && mergedShape(schema.items, samples.schemas);
  const inList = items && isScalar(items) && Array.isArray(valid) ? violationsOf(items, valid[0] ?? null, isText) : [];
  const rest = Array.isArray(valid) ? valid.slice(1) : [];
  return [
    ...violationsOf(schema, valid, isText),
    ...inList.map(({ how, values, isWrongType }) => ({
      isWrongType,
      how: `with an item ${how}`,
      values: values.map((value) => [value, ...rest]),
    })),
  ];
}
