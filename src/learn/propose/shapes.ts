// Other requests that the spec describes: its other examples, branches and media types.
import { type Json, type Keys, isObject, literal, stringifyJson, valueAt } from '../../core/index.js';
import { formatLocation } from '../../model/index.js';
import { chooseMedia, sampleField } from '../../plan/index.js';
import { type Schema, flatten } from '../../schema/index.js';
import type { Observation } from '../observation.js';
import type { Change } from '../types.js';
import { toSafeValue } from './guard.js';
import type { Slot, Subject } from './slots.js';

const MAX_BRANCHES = 5;

export function otherShapes(subject: Subject, { step }: Observation, slots: Slot[]): Change[][] {
  const { operation, sampler } = subject;
  const media = chooseMedia(operation);
  const body = step.request.body?.value;
  const branchesOf = (schema: Schema): Json[] => {
    const { oneOf, anyOf, discriminator, names: _names, ...common } = flatten(schema, sampler.schemas);
    return (oneOf ?? anyOf ?? []).slice(0, MAX_BRANCHES).map((branch) => {
      const sample = sampleField({ allOf: [common, branch] }, '', sampler);
      const [tag] = Object.entries(discriminator?.mapping ?? {}).find(([, ref]) => ref === branch.$ref) ?? [];
      return discriminator && tag && isObject(sample)
        ? { ...sample, [discriminator.propertyName]: literal(tag) }
        : sample;
    });
  };
  const wholes = media ? [...media.examples.map(({ value }) => literal(value)), ...branchesOf(media.schema ?? {})] : [];
  const ofBody = wholes.map((whole) => changesTo(whole, body, [], slots, subject));
  const ofParts = slots
    .filter((slot) => slot.in === 'body' && slot.origin === 'guess' && !slot.many)
    .flatMap((slot) =>
      branchesOf(slot.declared).map((value) => changesTo(value, slot.value, slot.keys, slots, subject)),
    );
  const ofParameters = operation.parameters.flatMap(({ in: part, name, examples }) => {
    const slot = slots.find((one) => one.in === part && one.name === name && one.origin === 'guess');
    return slot ? examples.map(({ value }) => replacing(slot, literal(value), subject)) : [];
  });
  return [...ofBody, ...ofParts, ...ofParameters].filter((changes) => changes.length > 0);
}

/** Field by field, so that what is unique, chained or the user's own stays as it is. */
function changesTo(wanted: Json, sent: Json | undefined, keys: Keys, slots: Slot[], subject: Subject): Change[] {
  const slotAt = (at: Keys): Slot | undefined =>
    slots.find((slot) => formatLocation(slot) === formatLocation({ in: 'body', keys: at }));
  if (!isObject(wanted) || !isObject(sent)) {
    const slot = slotAt(keys);
    const isFree = slot?.origin === 'guess' || slot?.origin === 'unsent';
    return isFree && !stringifyJson(sent ?? null).includes('{{') ? replacing(slot, wanted, subject) : [];
  }
  const gone = Object.keys(sent).filter((name) => !Object.hasOwn(wanted, name) && slotAt([...keys, name]));
  return [
    ...gone.map((name): Change => ({ location: { in: 'body', keys: [...keys, name] } })),
    ...Object.entries(wanted).flatMap(([name, value]) =>
      changesTo(value, valueAt(sent, [name]), [...keys, name], slots, subject),
    ),
  ];
}

function replacing(slot: Slot, wanted: Json, subject: Subject): Change[] {
  const value = toSafeValue(slot, { value: wanted, cost: 0 }, subject);
  const isSame = stringifyJson(value) === stringifyJson(slot.value);
  return value === undefined || isSame ? [] : [{ location: { in: slot.in, keys: slot.keys }, value }];
}

/** The media types that a refusal asks for, and after a 415 or a 406 the others that the spec declares. */
export function otherMediaTypes({ operation, call, givenHeaders }: Subject, { step, refusal }: Observation): Change[] {
  const { status = 0, mediaTypes = [] } = refusal ?? {};
  const name = status === 406 ? 'Accept' : 'Content-Type';
  const set = [...givenHeaders, ...call.touched.flatMap(({ in: part, keys }) => (part === 'header' ? keys : []))];
  if (set.some((header) => String(header).toLowerCase() === name.toLowerCase())) return [];
  if (name === 'Content-Type' && !step.request.body) return [];
  const contents =
    status === 406 ? Object.values(operation.replies).flatMap(({ content }) => content) : operation.body?.content;
  const declared = [406, 415].includes(status) ? (contents ?? []).map(({ mediaType }) => mediaType) : [];
  const usual =
    status === 415
      ? ['application/json', ...(operation.method === 'PATCH' ? ['application/merge-patch+json'] : [])]
      : [];
  const isOther = (type: string): boolean =>
    !type.includes('*') && (status === 406 || type !== step.request.body?.mediaType);
  const types = new Set(
    [...mediaTypes, ...declared, ...usual, ...(status === 406 ? ['application/json'] : [])].filter(isOther),
  );
  return [...types].map((type) => ({ location: { in: 'header', keys: [name] }, value: literal(type) }));
}
