// The places of a request that a repair may change.
import { type Template, UNIQUE, soleVariable, toText, variable, variablesIn } from '../../core/index.js';
import { type FieldLocation, formatLocation, versionVariable } from '../../model/index.js';
import type { Operation, Sampler } from '../../openapi/index.js';
import {
  type Binding,
  type Call,
  type Calls,
  LEARNED,
  chooseMedia,
  declaredType,
  isAt,
  isIdName,
  mergedShape,
  overlaps,
  refersToAnother,
  valueIn,
} from '../../plan/index.js';
import { type FlatSchema, type FreshValue, type Schema } from '../../schema/index.js';
import type { Observation } from '../observation.js';
import { type Declared, declaredIn } from './declared.js';
import { namesOwnRecord } from './own-keys.js';

const UNDECLARED: Schema = {};
/** What these rules give follows from another value, and is right whenever that is. */
const DERIVED = ['version', 'same-parent', 'same-record'];

/** An operation whose request may be changed. */
export interface Subject {
  operation: Operation;
  call: Call;
  calls: Calls;
  sampler: Sampler;
  /** The headers that the user sets for every request. */
  givenHeaders: string[];
  disposable: boolean;
  /** It makes a record that has no address outside one of the run's. */
  createsInsideOwnRecord: boolean;
  isAccepted(stepName: string): boolean;
  /** The calls that the last survey got a 2xx for. */
  accepted: Call[];
}

export interface Slot extends Omit<Declared, 'schema'> {
  name: string;
  /** For a list of plain values, the schema of its items. */
  schema: FlatSchema;
  many: boolean;
  /** As the spec has it, with its branches. */
  declared: Schema;
  isDeclared: boolean;
  description: string;
  /** `missing`: an earlier step was to give it, and has not. */
  origin: 'guess' | 'unique' | 'chained' | 'missing' | 'unsent';
  /** As planned. A unique text has `{{$unique}}` for its new part. */
  value?: Template;
  /** As it was sent, if it is a plain value. */
  sent?: string;
  /** It names a record, so a value that is made up may name somebody else's. */
  isReference: boolean;
  /** It addresses the record that the request makes or changes. */
  isKey: boolean;
  binding?: Binding;
}

/** Every declared place, sent or not, except those that the user has set. */
export function slotsOf(subject: Subject, observation: Observation): Slot[] {
  const { operation, sampler } = subject;
  const root = chooseMedia(operation)?.schema;
  const parameters = operation.parameters.map(({ name, ...parameter }) => ({ ...parameter, keys: [name] }));
  const body = observation.step.request.body?.value ?? (root && {});
  const inBody = root ? declaredIn(root, body, sampler) : [];
  return [...parameters, ...inBody].flatMap((declared) => toSlot(declared, subject, observation) ?? []);
}

/** A place that the spec does not declare. */
export function undeclaredSlot(location: FieldLocation, subject: Subject, observation: Observation): Slot | undefined {
  return toSlot({ ...location, schema: UNDECLARED, required: false }, subject, observation);
}

function toSlot(declared: Declared, subject: Subject, observation: Observation): Slot | undefined {
  const { call, calls, operation, sampler } = subject;
  const { step, result, fresh } = observation;
  const location = { in: declared.in, keys: declared.keys };
  const name = String(location.keys.findLast((key) => typeof key === 'string') ?? '');
  const source = step.sources.find(({ place }) => place === formatLocation(location));
  const isGiven = subject.givenHeaders.some((header) => isAt({ in: 'header', name: header }, location));
  const isDerived = DERIVED.includes(source?.rule ?? '') && source?.step === undefined;
  const isSet = call.touched.some((other) => overlaps(location, other));
  if (isGiven || isDerived || (isSet && !mayBeReplaced(location, observation))) return undefined;
  if (step.versions?.includes(versionVariable(name) ?? '') && source) return undefined;

  const whole = mergedShape(declared.schema, sampler.schemas);
  const items = whole.items && mergedShape(whole.items, sampler.schemas);
  const many = items !== undefined && !items.properties && declaredType(items) !== 'object';
  const schema = many ? items : whole;
  const description = declared.description ?? whole.description ?? '';
  const planned = valueIn(step.request, location);
  const used = soleVariable([planned].flat()[0]) ?? '';
  const recipe = step.fresh?.[used];
  const field = {
    ...location,
    name,
    schema,
    description,
    many,
    required: declared.required,
    holders: [],
    own: location.keys.length === 1 && location.in === 'body',
  };
  const known = [...call.fields, ...call.learnedFields].find((one) => formatLocation(one) === formatLocation(location));
  const binding =
    call.bindings.find((one) => formatLocation(one.field) === formatLocation(location)) ??
    (known ? undefined : calls.inference.bind(operation, field));
  const input = result.inputs.find((one) => one.variable === used);

  function originOf(): Slot['origin'] {
    if (planned === undefined) return 'unsent';
    if (recipe) return 'unique';
    if (source?.step === undefined || source.rule === LEARNED) return 'guess';
    if (result.request) return input || step.optional?.includes(used) ? 'chained' : 'missing';
    const isTarget = call.target !== undefined && overlaps(call.target.field, location);
    return isTarget || !subject.isAccepted(source.step) ? 'missing' : 'chained';
  }

  const plain = [step.fallbacks?.[used] ?? planned].flat()[0];
  return {
    ...field,
    declared: declared.schema,
    isDeclared: declared.schema !== UNDECLARED,
    isInUnsent: declared.isInUnsent,
    isInBranch: declared.isInBranch,
    origin: originOf(),
    value: recipe ? templateOf(recipe) : planned,
    sent:
      fresh.get(used) ?? input?.value ?? (plain === undefined || typeof plain === 'object' ? undefined : toText(plain)),
    isReference:
      binding !== undefined || isIdName(name) || (known !== undefined && refersToAnother(known, call, calls)),
    isKey: namesOwnRecord(known ?? field, subject),
    binding,
  };
}

/** A learned value is settled, unless it has served only the first of two requests. */
function mayBeReplaced(location: FieldLocation, { step, isSecond }: Observation): boolean {
  const sources = step.sources.filter((source) => overlaps(location, source.location));
  const isLearned = sources.length > 0 && sources.every(({ rule }) => rule === LEARNED);
  return isSecond === true && location.in === 'body' && isLearned;
}

/** Undefined for a recipe that `{{$unique}}` cannot stand for. */
export function templateOf(recipe: FreshValue | undefined): string | undefined {
  if (recipe?.kind !== 'text') return undefined;
  return recipe.parts.map((part) => (typeof part === 'string' ? part : variable(UNIQUE))).join('');
}

/** Its text, if that is its own and not a borrowed one. */
export function ownText({ value }: Slot): string | undefined {
  const [text] = [value].flat();
  return typeof text === 'string' && variablesIn(text).length === 0 ? text : undefined;
}

/** Whether a field holds a text that another step has given, and that is no id. */
export function isSharedName(slot: Slot): boolean {
  const isTaken = slot.origin === 'chained' || (slot.origin === 'guess' && soleVariable(slot.value) !== undefined);
  return isTaken && slot.in === 'body' && isText(slot) && !slot.many && !isIdName(slot.name);
}

export function isPlain({ schema }: Slot): boolean {
  return !schema.properties && !schema.items && declaredType(schema) !== 'object';
}

export function isText({ schema }: Slot): boolean {
  return !schema.properties && !schema.items && (declaredType(schema) ?? 'string') === 'string';
}

export function isNumber({ schema }: Slot): boolean {
  return ['integer', 'number'].includes(declaredType(schema) ?? '');
}
