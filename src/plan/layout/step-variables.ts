// The variables of steps: their names, the values made anew in each run, and what a step captures for later ones.
import { type Json, claim, variable, variablesIn } from '../../core/index.js';
import type { CaptureSource, HttpStep, Step } from '../../model/index.js';
import type { Call, Need } from '../calls/index.js';
import {
  type Key,
  type KeySource,
  type Slot,
  camel,
  nounOf,
  placeOf,
  typeOf,
  typesAgree,
  words,
} from '../infer/index.js';
import { type Samples, type Spot, overlaps, sampleField, valueIn, withValueIn } from '../request/index.js';

/** A step that has its place in the plan. Later steps still add captures to it. */
export interface Placed<Kind extends Step = Step> {
  step: Kind;
  call: Call;
  /** Tells its variables apart from a folder's own. */
  scope?: 'shared' | 'probe';
  /** How many steps before it in its scenario have the same operation. Each has variables of its own. */
  twins?: number;
}

/** Only an HTTP step has an operation, and so only one of those makes, lists or deletes a record. */
export function isPlacedHttp(placed: Placed | undefined): placed is Placed<HttpStep> {
  return placed?.step.kind === 'http';
}

export interface StepVariables {
  /** Makes the value of a slot differ in every run. */
  freshen(placed: Placed<HttpStep>, slot: Slot): void;
  /** The variable in which a step's record has this key. */
  variableFor(producer: Placed<HttpStep>, need: Pick<Need, 'binding' | 'via'>, options?: { optional: boolean }): string;
}

export function createStepVariables(samples: Samples, takenNames: Set<string>): StepVariables {
  const names = new Map<string, string>();

  /** The same meaning always gets the same name, and never one that the user has taken. */
  function nameFor(meaning: string, parts: string[]): string {
    if (!names.has(meaning)) names.set(meaning, claim(takenNames, camel(parts)));
    return names.get(meaning) as string;
  }

  function freshen(placed: Placed<HttpStep>, slot: Slot): void {
    const { step } = placed;
    const sample = valueIn(step.request, slot);
    const recipe =
      sample !== undefined && variablesIn(sample).length === 0 && samples.sampler.fresh(slot.schema, sample);
    if (!recipe) return;
    const name = nameFor(`fresh ${placeOf(slot)}`, ['unique', ...words(slot.name)]);
    step.fresh = { ...step.fresh, [name]: recipe };
    put(placed, slot, variable(name));
    const why = 'made anew in every run';
    step.sources.push({ place: placeOf(slot), variable: name, rule: 'unique', why });
  }

  /** A value that the producer sends itself. If nothing else tells the key, the producer is made to send one. */
  function sentSource(producer: Placed<HttpStep>, source: KeySource, isOnly: boolean): CaptureSource[] {
    if (!('sentBody' in source || 'sentParameter' in source)) return [source];
    const { step, call } = producer;
    const sentAs =
      'sentParameter' in source && step.request.parameters.find(({ name }) => name === source.sentParameter);
    const spot: Spot =
      'sentBody' in source
        ? { in: 'body', keys: source.sentBody }
        : { in: sentAs ? sentAs.in : 'path', keys: [source.sentParameter] };
    const slot = call.slots.find((one) => overlaps(one, spot));
    if (slot && isOnly && valueIn(step.request, spot) === undefined)
      put(producer, spot, sampleField(slot.schema, slot.name, samples));
    // The clean-up deletes by this value, so an example in it could be the id of a stranger's record.
    const isReference = slot?.required && call.bindings.some((binding) => binding.slot === slot);
    if (slot && !isReference) freshen(producer, slot);
    const value = valueIn(step.request, spot);
    return value === undefined ? [] : [{ value }];
  }

  const variableFor: StepVariables['variableFor'] = (producer, { binding: { resource, key, slot }, via }, options) => {
    const wanted = typeOf(slot.schema);
    const as =
      slot.in === 'body' && !typesAgree(key.type, wanted) ? (wanted === 'string' ? 'string' : 'integer') : undefined;
    const sources = via === 'create' ? key.made : key.found;
    const parts = [
      ...(producer.scope ? [producer.scope] : []),
      ...words(resource.name),
      ...fieldWords(key, resource.nouns),
      ...(as ? ['as', as] : []),
    ];
    const name = nameFor(
      JSON.stringify([
        parts,
        producer.twins ?? 0,
        sources.map((source) => ('sentBody' in source ? source.sentBody : source)),
      ]),
      parts,
    );
    const { step } = producer;
    if (step.captures?.some((capture) => capture.variable === name)) return name;
    const from = sources.flatMap((source) => sentSource(producer, source, sources.length === 1));
    const mayBeRefused = step.probe || step.status?.some((code) => !/^[23]/.test(code));
    const isSure = via === 'create' && key.match !== 'guess' && !options?.optional && !mayBeRefused;
    const skipReason =
      via === 'list'
        ? `"${step.name}" shows no ${resource.name}`
        : `"${step.name}" does not tell the ${key.name} of its ${resource.name}`;
    step.captures = [
      ...(step.captures ?? []),
      { variable: name, from, ...(as && { as }), ...(!isSure && { skipReason }) },
    ];
    return name;
  };

  return { freshen, variableFor };
}

export function put({ step, call }: Placed<HttpStep>, spot: Spot, value: Json | undefined): void {
  step.request = withValueIn(step.request, spot, value, call);
}

/** `petId` of a pet is just its `id`. */
export function fieldWords({ name }: Key, nouns: string[]): string[] {
  const parts = words(name);
  const cut = parts.findIndex((_, index) => index > 0 && nouns.includes(nounOf(parts.slice(0, index))));
  return parts.slice(Math.max(cut, 0));
}
