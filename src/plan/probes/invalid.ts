import type { Json } from '../../core/index.js';
import { SLOW_PATTERN } from '../../schema/index.js';
import {
  chooseMedia,
  formatLocation,
  isIdName,
  isRead,
  isScalar,
  mergedShape,
  normalName,
  replyEntities,
} from '../infer/index.js';
import { overlaps, sampleField, valueIn } from '../request/index.js';
import { type ProbedField, declaredFields, listBody, mismatchesAfter, withChanges } from './fields.js';
import { type Probe, type ProbeSubject, REFUSAL } from './probe.js';
import { type Violation, typeViolation, violationsOf } from './violations.js';

/** One broken constraint at a time. Each field gets its first probe before any gets a second. */
export function* invalid(subject: ProbeSubject): Generator<Probe> {
  const { call, operation } = subject;
  // Without its own id, a write could land on another record, or on all of them.
  const isAddress = (field: ProbedField): boolean =>
    field.in === 'path' || (call.target !== undefined && overlaps(field, call.target.field));
  const all = [...declaredFields(subject), ...listBody(subject)];
  const ignored = all.filter((field) => isIgnored(field, subject));
  const isWithin = (field: ProbedField, outer: ProbedField): boolean =>
    overlaps(field, outer) && outer.keys.length <= field.keys.length;
  const fields = all.filter(
    (field) => (isRead(operation) || !isAddress(field)) && !ignored.some((outer) => isWithin(field, outer)),
  );
  const isSent = (field: ProbedField): number => Number(valueIn(subject.step.request, field) !== undefined);
  const isMixed = mixesInputAndOutput(subject);
  const mayBeOutput = (field: ProbedField): boolean =>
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
function* probesOf(field: ProbedField, subject: ProbeSubject, mayBeOutput: boolean): Generator<Probe> {
  const probe = (how: string, value: Json | undefined): Probe => {
    const label = `${formatLocation(field)} ${how}`;
    return { label, claim: `Refuses ${label}`, request: withChanges(subject, [[field, value]]), status: REFUSAL };
  };
  const breaksOnce = (value: Json | undefined): boolean => {
    const mismatches = mismatchesAfter(subject, [[field, value]]);
    return mismatches.length === 1 && mismatches[0]?.keyword !== SLOW_PATTERN;
  };
  // A server may fill in a default, whatever `required` says.
  const canMiss = field.required && field.in !== 'path' && field.schema.default === undefined;
  if (canMiss && breaksOnce(undefined)) yield probe('missing', undefined);
  for (const { how, values, isWrongType } of violationsFor(field, subject)) {
    if (mayBeOutput && isWrongType) continue;
    const value = values.find(breaksOnce);
    if (value !== undefined) yield probe(how, value);
  }
}

function violationsFor(field: ProbedField, { call, calls: { sampler }, operation }: ProbeSubject): Violation[] {
  const { schema, isText, keys } = field;
  if (schema.format === 'binary') return [];
  const name = String(keys.at(-1));
  const isReference =
    call.bindings.some(({ field: bound }) => overlaps(bound, field) && bound.keys.length === keys.length) ||
    isIdName(name);
  // An id that is only out of bounds may be the id of someone's record.
  if (isReference && !isRead(operation)) return [typeViolation(schema, isText)];
  const valid = sampleField(schema, name, sampler);
  const items = schema.items && mergedShape(schema.items, sampler.schemas);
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

const SET_BY_SERVERS = /^(id|self|href|links|etag|(created|updated|modified)(at|on|date|time)?)$/;

const SAYS_READ_ONLY =
  /\b(read.?only|output.only|(is|are|be) ignored|(assigned|generated|computed|set) by (the )?(server|system))\b/i;

const SAYS_REST_IGNORED = /\bother (fields|properties|attributes) (are|will be) ignored\b/i;

/** An optional field that is read-only by its name or description. A server may ignore it, and so accept any value. */
function isIgnored({ in: part, keys, required, schema }: ProbedField, { operation }: ProbeSubject): boolean {
  if (part !== 'body' || required) return false;
  const { description = '' } = operation;
  if (SAYS_REST_IGNORED.test(description) && !description.split(/[^\w-]+/).includes(String(keys[0]))) return true;
  return SET_BY_SERVERS.test(normalName(String(keys.at(-1)))) || SAYS_READ_ONLY.test(schema.description ?? '');
}

/** One schema stands for the body and for replies, and nothing in it tells input from output. */
function mixesInputAndOutput({ operation, calls }: ProbeSubject): boolean {
  const { schemas } = calls.sampler;
  const { names, properties = {} } = mergedShape(chooseMedia(operation)?.schema ?? {}, schemas);
  if (Object.values(properties).some((field) => mergedShape(field, schemas).readOnly)) return false;
  return calls.ofOperations
    .flatMap(({ operation: other }) => (other?.path === operation.path ? replyEntities(other, [], schemas) : []))
    .some(({ shape }) => names[0] !== undefined && shape.names[0] === names[0]);
}
