// Gives each field that no override sets its value: from another step, made anew, or none.
import { type Template, literalText, segmentsOf, soleVariable, variable } from '../../core/index.js';
import type { HttpStep } from '../../model/index.js';
import { type Call, type Need, targetNeed } from '../call.js';
import type { Calls } from '../calls.js';
import { type PlanContext, isOptional } from '../dependencies.js';
import { ID_WORDS, type RequestField, hasFixedValues, isIdName, sharedLength } from '../infer/index.js';
import { confirmedBy, overlaps, sampleField, sourceAt, valueIn } from '../request/index.js';
import { isNamedByServer, markFieldsOf, mustBeUnique, plainValueOf, refersToAnother } from '../unique-fields.js';
import { keyInPath } from './key-in-path.js';
import { type PlacedHttp, type StepVariables, fillConfirmations, repeatField, setField } from './step-variables.js';
import { fillVersions } from './versions.js';

interface FillContext extends PlanContext {
  stepVariables: StepVariables;
}

/** The rule of a value that looks like an id, and that no operation makes. */
export const UNSETTLED = 'unsettled';

export function fillFields(
  placed: PlacedHttp,
  needs: Need[],
  producerOf: (need: Need) => PlacedHttp | undefined,
  context: FillContext,
): void {
  const { call, step } = placed;
  // A step of a scenario or of `needs` may create a record below another parent, so the parents are taken from it.
  const target = targetNeed(call, needs);
  const own = call.earlierInScenario || target?.producer.neededBy ? target : undefined;
  const usesCreatedRecord = own?.via === 'create' && call.fields.some((field) => overlaps(own.binding.field, field));
  const creator = usesCreatedRecord ? producerOf(own) : undefined;

  const versions = fillVersions(placed);
  for (const field of call.fields.filter((one) => !versions.includes(one))) {
    if (confirmedBy(field, step.request)) continue;
    const parent = inheritedParent(call, field, context.calls, creator?.step);
    if (parent !== undefined) {
      const why = `${creator ? `"${creator.step.name}"` : 'an override'} creates the record there`;
      setField(placed, field, parent);
      step.sources.push(sourceAt(field, { variable: soleVariable(parent), rule: 'same-parent', why }));
      continue;
    }
    const need = needs.find(({ binding }) => overlaps(binding.field, field));
    const producer = usesCreatedRecord && need === own ? creator : need && producerOf(need);
    // The path may name another record than the run's, if an override sets it.
    const isPathInferred = call.target !== undefined && call.fields.includes(call.target.field);
    const key = producer && isPathInferred ? undefined : keyInPath(call, field, step.request);
    if (key) repeatField(placed, field, key.location, key.value);
    else if (need && producer) fillFromProducer(placed, need, producer, context);
    else fillWithoutProducer(placed, field, context);
  }
  for (const field of call.uniqueFields) context.stepVariables.makeUnique(placed, field);
  fillConfirmations(placed);
}

/** A record is addressed below the parent that it was created under, also when an override chose that parent. */
export function inheritedParent(
  { operation, target }: Call,
  field: RequestField,
  calls: Calls,
  creator?: HttpStep,
): Template | undefined {
  const create = target?.binding?.resource.create;
  if (!operation || !create || field.in !== 'path' || field.name === target.field.name) return undefined;
  const segments = segmentsOf(operation.path);
  const createSegments = segmentsOf(create.path);
  const index = segments.indexOf(`{${field.name}}`);
  if (index >= sharedLength(createSegments, segments)) return undefined;
  const { parameters } = (creator ?? calls.of(create)).request;
  const parent = parameters.find((one) => one.in === 'path' && `{${one.name}}` === createSegments[index]);
  return creator || parent?.overridden ? parent?.value : undefined;
}

function fillFromProducer(placed: PlacedHttp, need: Need, producer: PlacedHttp, context: FillContext): void {
  const { step, call } = placed;
  const { field, rule, why } = need.binding;
  const name = context.stepVariables.captureKey(producer, need);
  const sample = valueIn(step.request, field);
  if (isOptional(need.binding, call)) step.optional = [...(step.optional ?? []), name];
  else if (context.disposable && sample !== undefined) {
    step.fallbacks = { ...step.fallbacks, [name]: [sample].flat()[0] ?? null };
  }
  // `users/1/settings` is the name of a user, and a fixed rest.
  const rest = literalText(field.nameTemplate?.replace(/.*\*/, '') ?? '');
  setField(placed, field, field.many ? [variable(name)] : variable(name) + rest);
  const isOwnRecord = readsOwnRecord(call, need) || undefined;
  step.sources.push(sourceAt(field, { variable: name, step: producer.step.name, isOwnRecord, rule, why }));
}

/** Whether the server must know the record: it was just created, and neither its route nor its key is a guess. */
function readsOwnRecord({ operation, userStep }: Call, { binding, via, producer }: Need): boolean {
  const { field, key, rule, borrowed } = binding;
  if (operation?.method !== 'GET' || userStep || via !== 'create' || borrowed) return false;
  // After a 202 the record may take any time to appear.
  if ('202' in (producer.operation?.replies ?? {})) return false;
  const isAddress = field.in === 'path' && segmentsOf(operation.path).at(-1) === `{${field.name}}`;
  return isAddress && key.match === 'exact' && ['nesting', 'link'].includes(rule);
}

function fillWithoutProducer(placed: PlacedHttp, field: RequestField, { calls, stepVariables }: FillContext): void {
  const { step, call } = placed;
  if (markFieldsOf(call, calls).includes(field)) {
    setField(placed, field, plainValueOf(field, call, calls));
    stepVariables.makeUnique(placed, field);
  } else if (valueIn(call.request, field) === undefined) {
    // A spec calls a password optional if its schema serves updates too, but a server wants one for a new account.
    const isNewPassword = call.creates && field.own && field.name === 'password';
    if (isNewPassword) setField(placed, field, sampleField(field.schema, field.name, calls.sampler));
  } else if (!field.required && namesRecord(field, call, calls)) {
    setField(placed, field, undefined);
  } else if (mustBeUnique(field, call, calls)) {
    stepVariables.makeUnique(placed, field);
  } else if (isUnsettled(field, call, calls)) {
    const why = 'nothing in the spec makes it, so it is an example or made up';
    step.sources.push(sourceAt(field, { rule: UNSETTLED, why }));
  }
}

/** Whether an example in this field would name some record. A bare `id` does so only in the create of one. */
function namesRecord(field: RequestField, call: Call, calls: Calls): boolean {
  const { bindings, creates } = call;
  if (bindings.some((binding) => binding.field === field) || refersToAnother(field, call, calls)) return true;
  if (isNamedByServer(field, call, calls)) return true;
  if (!ID_WORDS.includes(field.name.toLowerCase())) return isIdName(field.name);
  return isIdName(field.name) && field.own && creates !== undefined && calls.inference.keysOf(creates).length > 0;
}

function isUnsettled(field: RequestField, call: Call, calls: Calls): boolean {
  if (!field.required || hasFixedValues(field) || field.schema.default !== undefined) return false;
  return field.in === 'path' || isIdName(field.name) || refersToAnother(field, call, calls);
}
