// The variables of steps: their names, the values made anew in each run, and what a step captures for later ones.
import { type Json, cached, claim, variable, variablesIn } from '../../core/index.js';
import type { Capture, CaptureSource, FieldLocation, HttpStep, Step } from '../../model/index.js';
import type { Sampler } from '../../openapi/index.js';
import type { Call, Need } from '../call.js';
import {
  type Key,
  type KeySource,
  type RequestField,
  type SentSource,
  camel,
  declaredType,
  formatLocation,
  nounOf,
  typesAgree,
  wordsOf,
} from '../infer/index.js';
import {
  confirmedBy,
  overlaps,
  sampleField,
  sourceAt,
  uniqueRecipeOf,
  valueIn,
  withValueIn,
} from '../request/index.js';

/** A step that has its place in the plan. Later steps still add captures to it. */
export interface PlacedStep {
  step: Step;
  call: Call;
  /** Starts the names of its variables, to tell them from a folder's own. */
  scope?: 'shared' | 'probe' | 'needed';
  /** Tells it from the other steps of its operation in a scenario, or among `needs`. Each has variables of its own. */
  occurrence?: number;
  /** The steps of its `needs`. */
  needed?: PlacedStep[];
}

/** Only an HTTP step has an operation, and so only one of those makes, lists or deletes a record. */
export type PlacedHttp = PlacedStep & { step: HttpStep };

export function isPlacedHttp(placed: PlacedStep | undefined): placed is PlacedHttp {
  return placed?.step.kind === 'http';
}

export class StepVariables {
  private readonly names = new Map<string, string>();

  constructor(
    private readonly sampler: Sampler,
    private readonly takenNames: Set<string>,
  ) {}

  /** The same meaning always gets the same name, and never one that the user has taken. */
  private nameFor(meaning: string, parts: string[]): string {
    return cached(this.names, meaning, () => claim(this.takenNames, camel(parts)));
  }

  /** Makes the value of a field differ in every run. */
  makeUnique(placed: PlacedHttp, field: RequestField): void {
    const { step } = placed;
    const sample = valueIn(step.request, field);
    if (sample === undefined || variablesIn(sample).length > 0) return;
    const recipe = uniqueRecipeOf(sample) ?? this.sampler.fresh(field.schema, sample);
    if (!recipe) return;
    const name = this.nameFor(`fresh ${formatLocation(field)}`, ['unique', ...wordsOf(field.name)]);
    step.fresh = { ...step.fresh, [name]: recipe };
    setField(placed, field, variable(name));
    const isOverridden = placed.call.uniqueFields.includes(field);
    if (!isOverridden)
      step.sources.push(sourceAt(field, { variable: name, rule: 'unique', why: 'made anew in every run' }));
    fillConfirmations(placed);
  }

  /** A key that the producer sends is captured from its request. If that is the only source, the key is always sent. */
  private toCaptureSources(producer: PlacedHttp, source: KeySource, isOnlySource: boolean): CaptureSource[] {
    if (!('sentBody' in source || 'sentParameter' in source)) return [source];
    const { step, call } = producer;
    const location = sentLocation(source, step);
    const field = call.fields.find((one) => overlaps(one, location));
    if (field && isOnlySource && valueIn(step.request, location) === undefined)
      setField(producer, location, sampleField(field.schema, field.name, this.sampler));
    // The clean-up deletes by this value, so an example in it could be the id of a stranger's record.
    const isReference = field?.required && call.bindings.some((binding) => binding.field === field);
    if (field && !isReference) this.makeUnique(producer, field);
    const value = valueIn(step.request, location);
    return value === undefined ? [] : [{ value }];
  }

  /** Makes a step capture the key of its record, and gives the variable's name. */
  captureKey(producer: PlacedHttp, { binding, via }: Omit<Need, 'producer'>, { optional = false } = {}): string {
    const { resource, key, field } = binding;
    const as = conversionFor(key, field);
    const sources = key.sources[via];
    const parts = [
      ...(producer.scope ? [producer.scope] : []),
      ...wordsOf(resource.name),
      ...keyWords(key, resource.nouns),
      ...(as ? ['as', as] : []),
    ];
    const origins = sources.map((source) => ('sentBody' in source ? source.sentBody : source));
    const name = this.nameFor(JSON.stringify([parts, producer.occurrence ?? 0, origins]), parts);
    const { step } = producer;
    if (step.captures?.some((capture) => capture.variable === name)) return name;
    const from = sources.flatMap((source) => this.toCaptureSources(producer, source, sources.length === 1));
    const mayBeRefused = step.probe || step.access?.isForbidden || step.status?.some((code) => !/^[23]/.test(code));
    const isSure = via === 'create' && key.match !== 'guess' && !key.isUndescribed && !optional && !mayBeRefused;
    const skipReason =
      via === 'list'
        ? `"${step.name}" shows no ${resource.name}`
        : `"${step.name}" does not tell the ${key.name} of its ${resource.name}`;
    step.captures = [
      ...(step.captures ?? []),
      {
        variable: name,
        from,
        ...(as && { as }),
        ...(!isSure && { skipReason }),
        ...(via === 'create' && { isKey: true }),
      },
    ];
    return name;
  }
}

function sentLocation(source: SentSource, { request }: HttpStep): FieldLocation {
  if ('sentBody' in source) return { in: 'body', keys: source.sentBody };
  const parameter = request.parameters.find(({ name }) => name === source.sentParameter);
  return { in: parameter?.in ?? 'path', keys: [source.sentParameter] };
}

/** The type that a key must be converted to, if a body wants it as another than the reply gives. */
function conversionFor(key: Key, field: RequestField): Capture['as'] {
  const wanted = declaredType(field.schema);
  if (field.in !== 'body' || typesAgree(key.type, wanted)) return undefined;
  return wanted === 'string' ? 'string' : 'integer';
}

export function setField({ step, call }: PlacedHttp, location: FieldLocation, value: Json | undefined): void {
  step.request = withValueIn(step.request, location, value, call);
}

/** Gives a field the value of another, and that value's source with it. */
export function repeatField(placed: PlacedHttp, field: FieldLocation, original: FieldLocation, value?: Json): void {
  const { step } = placed;
  setField(placed, field, value ?? valueIn(step.request, original));
  const source = step.sources.find(({ location }) => overlaps(location, original));
  step.sources = step.sources.filter(({ location }) => !overlaps(location, field));
  if (!source) return;
  const why = `it repeats ${formatLocation(original)}`;
  step.sources.push(sourceAt(field, { variable: source.variable, step: source.step, rule: source.rule, why }));
}

/** Gives each confirmation the value that its original has by now. */
export function fillConfirmations(placed: PlacedHttp): void {
  for (const field of placed.call.fields) {
    const original = confirmedBy(field, placed.step.request);
    if (original) repeatField(placed, field, original);
  }
}

/** The words of a key's name without its resource's: the `petId` of a pet is just `id`. */
export function keyWords({ name }: Key, nouns: string[]): string[] {
  const parts = wordsOf(name);
  const cut = parts.findIndex((_, index) => index > 0 && nouns.includes(nounOf(parts.slice(0, index))));
  return parts.slice(Math.max(cut, 0));
}
