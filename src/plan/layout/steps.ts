// Turns a call into a step, with each value that it needs filled in.
import { type Template, claim, isVariable, segmentsOf, soleVariable, variable } from '../../core/index.js';
import type { HttpStep, Role, Step } from '../../model/index.js';
import { type Call, type Calls, type Need, mustBeUnique } from '../calls/index.js';
import {
  ID_WORDS,
  type Slot,
  isIdName,
  isSetting,
  nounOf,
  placeOf,
  sharedLength,
  splitIdentifier,
} from '../infer/index.js';
import { overlaps, sampleField, valueIn } from '../request/index.js';
import { type Placed, type StepVariables, createStepVariables, isPlacedHttp, put } from './step-variables.js';

export interface StepMaker extends Pick<StepVariables, 'variableFor'> {
  /** `producerOf` gives the step that makes a needed value; without one, the value is left as it is. */
  make(call: Call, role: Role, needs: Need[], producerOf: (need: Need) => Placed | undefined, shared: boolean): Placed;
  makeHttp(...args: Parameters<StepMaker['make']>): Placed<HttpStep>;
  inherits(call: Call, need: Need): boolean;
}

export function createStepMaker(calls: Calls, takenNames: Set<string>, disposable: boolean): StepMaker {
  const { inference, samples } = calls;
  const { freshen, variableFor } = createStepVariables(samples, takenNames);
  const keys = new Set<string>();

  function fill(placed: Placed<HttpStep>, need: Need, producer: Placed<HttpStep>): void {
    const { step } = placed;
    const { slot, rule, why } = need.binding;
    const name = variableFor(producer, need);
    const isOptional = !slot.required && need.binding !== placed.call.target?.binding;
    const sample = valueIn(step.request, slot);
    if (isOptional) step.optional = [...(step.optional ?? []), name];
    else if (disposable && sample !== undefined) {
      step.fallbacks = { ...step.fallbacks, [name]: (Array.isArray(sample) ? sample[0] : sample) ?? null };
    }
    put(placed, slot, slot.many ? [variable(name)] : variable(name));
    step.sources.push({ place: placeOf(slot), variable: name, step: producer.step.name, rule, why });
  }

  /** A record lives below the parent that it was created under, also when an override chose that parent. */
  function inheritedParent({ operation, target }: Call, slot: Slot, creator?: HttpStep): Template | undefined {
    const create = target?.binding?.resource.create;
    if (!operation || !create || slot.in !== 'path') return undefined;
    const [own, theirs] = [segmentsOf(operation.path), segmentsOf(create.path)];
    const index = own.indexOf(`{${slot.name}}`);
    const name = theirs[index];
    if (index >= sharedLength(theirs, own) || !isVariable(name) || slot.name === target.slot.name) return undefined;
    const { parameters } = (creator ?? calls.of(create)).request;
    return parameters.find((one) => one.in === 'path' && `{${one.name}}` === name && (creator || one.overridden))
      ?.value;
  }

  function baseOf(call: Call, role: Role): Pick<Step, 'key' | 'name' | 'role' | 'origin' | 'writes' | 'sources'> {
    const { name, operation, writes, sources } = call;
    const title = call.step ? name : (operation?.key ?? name);
    const key = call.earlier ? title : claim(keys, role === 'test' ? title : `${role}: ${title}`, ' #');
    return { key, name, role, origin: call.step ? 'user' : 'inferred', writes, sources: [...sources] };
  }

  const make: StepMaker['make'] = (call, role, needs, producerOf, shared) => {
    const { command, rabbit, testSpec } = call.step ?? {};
    if (command) return { call, step: { kind: 'command', ...baseOf(call, role), command } };
    if (!rabbit) return makeHttp(call, role, needs, producerOf, shared);
    const { request, outcome } = call;
    const { captures, expectations } = outcome;
    return {
      call,
      step: { kind: 'message', ...baseOf(call, role), request, rabbit, testSpec, captures, expectations },
    };
  };

  const makeHttp: StepMaker['makeHttp'] = (call, role, needs, findProducer, shared) => {
    const { operation, request, outcome } = call;
    const { captures, expectations, status, retry } = outcome;
    const step: HttpStep = {
      kind: 'http',
      ...baseOf(call, role),
      operation: operation?.key,
      request,
      testSpec: call.step?.testSpec,
      captures,
      expectations,
      status,
      retry,
    };
    // An override that expects a refusal means its request to be wrong.
    if (operation && call.touched.length > 0 && !status?.some((code) => code.startsWith('4'))) step.judgeRequest = true;
    const placed: Placed<HttpStep> = { step, call, scope: shared ? 'shared' : undefined };
    const producerOf = (need: Need): Placed<HttpStep> | undefined => [findProducer(need)].find(isPlacedHttp);

    // A scenario may create several parents, and each of its steps may choose one.
    const own = call.earlier && needs.find(({ binding, via }) => binding === call.target?.binding && via === 'create');
    const creator = own && call.slots.some((slot) => overlaps(own.binding.slot, slot)) ? producerOf(own) : undefined;

    for (const slot of call.slots) {
      const need = needs.find(({ binding }) => overlaps(binding.slot, slot));
      const inherited = inheritedParent(call, slot, creator?.step);
      const producer = need && inherited === undefined ? (need === own ? creator : producerOf(need)) : undefined;
      const isReference = isIdName(slot.name);
      const isOwnId = ID_WORDS.includes(slot.name.toLowerCase());
      if (inherited !== undefined) {
        put(placed, slot, inherited);
        step.sources.push({
          place: placeOf(slot),
          variable: soleVariable(inherited),
          rule: 'same-parent',
          why: creator ? `"${creator.step.name}" creates the record there` : 'an override creates the record there',
        });
      } else if (need && producer) fill(placed, need, producer);
      else if (valueIn(request, slot) === undefined) {
        // Specs call it optional where the schema serves updates too, and servers want it for a new account.
        if (call.creates && slot.own && slot.name === 'password')
          put(placed, slot, sampleField(slot.schema, slot.name, samples));
      } else if (
        !slot.required &&
        isReference &&
        (!isOwnId || (slot.own && call.creates && inference.keysOf(call.creates).length > 0))
      )
        put(placed, slot, undefined);
      else if (!slot.required && call.bindings.some((binding) => binding.slot === slot)) put(placed, slot, undefined);
      else if (mustBeUnique(slot, call, inference)) freshen(placed, slot);
      else if (isUnsettled(slot, isReference)) {
        step.sources.push({
          place: placeOf(slot),
          rule: UNSETTLED,
          why: 'nothing in the spec makes it, so it is an example or made up',
        });
      }
    }
    return placed;
  };

  return {
    make,
    makeHttp,
    variableFor,
    inherits: (call, { binding }) => inheritedParent(call, binding.slot) !== undefined,
  };
}

/** `target_pet_id` in a request about a pet means another pet. */
export function meansAnother({ binding: { resource, slot, rule } }: Need): boolean {
  return (
    rule === 'field-name' && slot.in !== 'path' && !resource.nouns.includes(nounOf(splitIdentifier(slot.name).stem))
  );
}

/** The rule of a value that looks like an id, and that no operation makes. */
export const UNSETTLED = 'unsettled';

function isUnsettled(slot: Slot, isReference: boolean): boolean {
  return slot.required && !isSetting(slot) && slot.schema.default === undefined && (slot.in === 'path' || isReference);
}
