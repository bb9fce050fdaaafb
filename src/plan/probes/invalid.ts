import type { Json } from '../../core/index.js';
import { isIdName, isRead, isScalar, placeOf, shapeOf } from '../infer/index.js';
import { overlaps, sampleField, valueIn } from '../request/index.js';
import { type Field, changed, faultsAfter, fieldsOf, listBody } from './fields.js';
import { isIgnored, mixesInputAndOutput } from './ignored.js';
import { type Probe, REFUSED, type Subject } from './probe.js';
import { type Breach, WRONG_TYPE, breachesOf, typeBreach } from './violations.js';

/** One broken constraint at a time. Each field gets its first probe before any gets a second. */
export function* invalid(subject: Subject): Generator<Probe> {
  const { call, operation } = subject;
  // Without its own id, a write could land on another record, or on all of them.
  const isAddress = (field: Field): boolean =>
    field.in === 'path' || (call.target !== undefined && overlaps(field, call.target.slot));
  const all = [...fieldsOf(subject), ...listBody(subject)];
  const ignored = all.filter((field) => isIgnored(field, subject));
  const isWithin = (field: Field, outer: Field): boolean =>
    overlaps(field, outer) && outer.keys.length <= field.keys.length;
  const fields = all.filter(
    (field) => (isRead(operation) || !isAddress(field)) && !ignored.some((outer) => isWithin(field, outer)),
  );
  const isSent = (field: Field): number => Number(valueIn(subject.step.request, field) !== undefined);
  const isMixed = mixesInputAndOutput(subject);
  const mayBeOutput = (field: Field): boolean =>
    isMixed && field.in === 'body' && !field.schema.writeOnly && !isSent(field);
  let pending = fields
    .sort((one, other) => isSent(other) - isSent(one))
    .map((field) => probesOf(field, subject, mayBeOutput(field)));
  while (pending.length > 0) {
    const unfinished = [];
    for (const probes of pending) {
      const { done, value } = probes.next();
      if (done) continue;
      unfinished.push(probes);
      yield value;
    }
    pending = unfinished;
  }
}

/** Output has a type too, but only input has a reason for other constraints. */
function* probesOf(field: Field, subject: Subject, mayBeOutput: boolean): Generator<Probe> {
  const probe = (how: string, value: Json | undefined): Probe => {
    const label = `${placeOf(field)} ${how}`;
    return { label, claim: `Refuses ${label}`, request: changed(subject, [[field, value]]), status: REFUSED };
  };
  const breaksOnce = (value: Json | undefined): boolean => faultsAfter(subject, [[field, value]]).length === 1;
  // A server may fill in a default, whatever `required` says.
  const canMiss = field.required && field.in !== 'path' && field.schema.default === undefined;
  if (canMiss && breaksOnce(undefined)) yield probe('missing', undefined);
  for (const { how, values } of breachesFor(field, subject)) {
    if (mayBeOutput && how.endsWith(WRONG_TYPE)) continue;
    const value = values.find(breaksOnce);
    if (value !== undefined) yield probe(how, value);
  }
}

function breachesFor(field: Field, { call, calls: { samples }, operation }: Subject): Breach[] {
  const { schema, isText, keys } = field;
  if (schema.format === 'binary') return [];
  const name = String(keys.at(-1));
  const isReference =
    call.bindings.some(({ slot }) => overlaps(slot, field) && slot.keys.length === keys.length) || isIdName(name);
  // An id that is only out of bounds may be the id of someone's record.
  if (isReference && !isRead(operation)) return [typeBreach(schema, isText)];
  const valid = sampleField(schema, name, samples);
  const items = schema.items && shapeOf(schema.items, samples.schemas);
  const inList = items && isScalar(items) && Array.isArray(valid) ? breachesOf(items, valid[0] ?? null, isText) : [];
  const rest = Array.isArray(valid) ? valid.slice(1) : [];
  return [
    ...breachesOf(schema, valid, isText),
    ...inList.map(({ how, values }) => ({
      how: `with an item ${how}`,
      values: values.map((value) => [value, ...rest]),
    })),
  ];
}
