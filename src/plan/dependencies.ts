// Decides, for each call, which calls make its values, and whether it is sent at all.
import { isAuthVariable } from '../auth/index.js';
import type { Hazard, Skip } from '../model/index.js';
import { type Call, type Need, isLookUp, neededBefore, targetNeed, targetResource, withItsNeeded } from './call.js';
import type { Calls } from './calls.js';
import { type Binding, KEY_WORDS, isIdName, splitIdentifier } from './infer/index.js';
import { expectsRefusal, isAt, valueIn } from './request/index.js';
import { canOverwrite, hazardOf, whyIrreversible } from './safety/index.js';
import type { UserVariables, VariableUse } from './user-variables.js';

interface Resolution {
  needs: Need[];
  skip?: Skip;
  /** Set also when the call is sent anyway, because an override names it or the server is disposable. */
  hazard?: Hazard;
  /** Why the run could not undo it. Set in every mode. */
  irreversible?: string;
}

/** A call that must come first. With `need`, it makes or lists a record that is needed. */
interface Prerequisite {
  producer: Call;
  need?: Need;
}

export interface Dependencies {
  of(call: Call): Resolution;
  before(call: Call): Prerequisite[];
  /** The calls that must come first though no value says so: its actor's login, and those of its `after`. */
  earlierThan(call: Call): Call[];
  /** For a list that learned rules take values from: the create that keeps it from being empty. */
  fillerOf(call: Call): Call | undefined;
}

export interface SafetyOptions {
  readOnly?: boolean;
  disposable?: boolean;
  reversible?: boolean;
}

/** What is known of the calls before they are put in order. */
export interface PlanContext extends SafetyOptions {
  calls: Calls;
  variables: UserVariables;
  dependencies: Dependencies;
}

export function resolveDependencies(calls: Calls, variables: UserVariables, options: SafetyOptions): Dependencies {
  const resolved = new Map<Call, Resolution>();
  const inProgress = new Set<Call>();

  function needFor(binding: Binding, consumer: Call): Need | undefined {
    for (const via of ['create', 'list'] as const) {
      const operation = binding.resource[via];
      if (!operation || binding.key.sources[via].length === 0) continue;
      // A record that the user makes in `setup` serves as the shared one.
      const inSetup = calls.setup.find((call) => call.operation === operation && call !== consumer);
      const inScenario = consumer.earlierInScenario?.filter((call) => call.operation === operation) ?? [];
      const needed = neededBefore(consumer).findLast((call) => call.operation === operation);
      const producer = [needed, calls.of(operation), inSetup, ...inScenario].find((call) => call && canProduce(call));
      if (producer) return { binding, via, producer };
    }
    return undefined;
  }

  function canProduce(call: Call): boolean {
    if (inProgress.has(call)) return false;
    const { skip, hazard } = resolve(call);
    // `--disposable` sends such a create, but its record may be one that was there before.
    const mayOverwrite = hazard && !call.named && canOverwrite(call);
    return !skip && !expectsRefusal(call.settings) && !mayOverwrite;
  }

  function resolve(call: Call): Resolution {
    const known = resolved.get(call);
    if (known) return known;
    inProgress.add(call);
    const required = call.bindings.filter((binding) => !isOptional(binding, call));
    const needs = required.flatMap((binding) => needFor(binding, call) ?? []);
    const risks = { hazard: hazardOf(call, needs, calls), irreversible: whyIrreversible(call, needs, calls) };
    const missing = variables
      .usesOf(call)
      .find(
        ({ variable, producer }) => !isAuthVariable(variable) && !inProgress.has(producer) && resolve(producer).skip,
      );
    // After the usual request has taken the first old record of a list, a hole would take the next.
    const named = call.named && !(call.accessRow && targetNeed(call, needs)?.via === 'list');
    const skip =
      findSkip(call, { ...risks, named }, missing, options) ??
      skipForWithheld(call, required, needs) ??
      skipForNeeded(call);
    const resolution = { needs, ...risks, skip };
    inProgress.delete(call);
    resolved.set(call, resolution);
    return resolution;
  }

  /**
   * If a create is skipped for safety, its users get an id from a list, or a made-up one. A write that an override names
   * would then hit a stranger's record in place of the run's, and a read of a made-up id would only fail.
   */
  function skipForWithheld(call: Call, required: Binding[], needs: Need[]): Skip | undefined {
    const lacksOwnRecord = (binding: Binding): boolean => {
      const need = needs.find((one) => one.binding === binding);
      if (call.writes && !call.creates && binding === call.target?.binding) return need?.via !== 'create';
      return !need && binding.field.in === 'path' && !hasExample(binding, call);
    };
    for (const { resource, field } of required.filter(lacksOwnRecord)) {
      const create = resource.create && calls.of(resource.create);
      if (!create || inProgress.has(create) || resolve(create).skip?.kind !== 'unsafe') continue;
      return { kind: 'missing-value', variable: field.name, from: create.name };
    }
    return undefined;
  }

  /** A step that the user has skipped is only left out. */
  function skipForNeeded({ needed }: Call): Skip | undefined {
    const skips = needed.filter((call) => !inProgress.has(call)).map((call) => resolve(call).skip);
    return skips.find((skip) => skip && skip.kind !== 'override');
  }

  function fillerOf(call: Call): Call | undefined {
    const resource = isLookUp(call) && call.operation ? calls.inference.resources.of(call.operation) : undefined;
    const create = resource?.create && resource.list === call.operation ? calls.of(resource.create) : undefined;
    const takesFromList = create && variables.usesOf(create).some(({ producer }) => producer === call);
    return create && !takesFromList && canProduce(create) ? create : undefined;
  }

  function earlierThan(call: Call): Call[] {
    return [...calls.loginsBefore(call), ...call.after.map(calls.of).filter((one) => !resolve(one).skip)];
  }

  function before(call: Call): Prerequisite[] {
    const filler = fillerOf(call);
    return [
      ...[...earlierThan(call), ...(filler ? [filler] : []), ...call.needed].map((producer) => ({ producer })),
      ...variables.usesOf(call),
      ...resolve(call).needs.map((need) => ({ producer: need.producer, need })),
    ];
  }

  function reaches(from: Call, isGoal: (call: Call) => boolean, seen = new Set<Call>()): boolean {
    if (seen.has(from)) return false;
    seen.add(from);
    return isGoal(from) || before(from).some(({ producer }) => reaches(producer, isGoal, seen));
  }

  /** An optional reference is filled if the run can create its record without closing a cycle. */
  function optionalNeed(binding: Binding, call: Call): Need | undefined {
    const { resource, rule } = binding;
    const need = isWorthFilling(binding, call) ? needFor(binding, call) : undefined;
    if (need?.via !== 'create') return undefined;
    // No record is created just for an optional field if it would stay on the server.
    const staysBehind = !need.producer.target && calls.inference.removersOf(resource).length === 0;
    if (staysBehind && rule !== 'link' && resource !== targetResource(call)) return undefined;
    const subject = call.creates ?? targetResource(call);
    if (resource === subject && !call.creates) return need;
    // A producer that needs a record of this call's own resource would get the shared one, and so belong to another.
    const isConflict = (earlier: Call): boolean =>
      earlier === call || (subject !== undefined && earlier.creates === subject);
    return reaches(need.producer, isConflict) ? undefined : need;
  }

  calls.all.forEach(resolve);
  for (const call of calls.all) {
    const { needs, skip } = resolve(call);
    if (skip) continue;
    for (const binding of call.bindings.filter((one) => isOptional(one, call))) {
      const need = optionalNeed(binding, call);
      if (need) needs.push(need);
    }
  }
  return { of: resolve, before, earlierThan, fillerOf };
}

/** The record that a call acts on is never optional, whatever the spec says of its field. */
export function isOptional(binding: Binding, { target }: Call): boolean {
  return !binding.field.required && binding !== target?.binding;
}

function hasExample({ field }: Binding, { operation }: Call): boolean {
  const parameter = operation?.parameters.find((one) => isAt(one, field));
  return Boolean(parameter?.examples.length) || field.schema.examples !== undefined;
}

function isWorthFilling(binding: Binding, call: Call): boolean {
  const { field, rule } = binding;
  if (rule === 'link' || valueIn(call.request, field) !== undefined) return true;
  if (rule === 'description') return false;
  if (rule === 'same-record') return isIdName(field.name) && binding.key.name === call.target?.binding?.key.name;
  // A `pool_name` may as well be plain data, so it is filled only in place of an example.
  const mayBeData = field.schema.type === 'string' && KEY_WORDS.includes(splitIdentifier(field.name).ending ?? '');
  return call.creates !== undefined && !mayBeData && (field.own || field.in === 'query');
}

function findSkip(
  call: Call,
  { hazard, irreversible, named }: Pick<Resolution & Call, 'hazard' | 'irreversible' | 'named'>,
  missing: VariableUse | undefined,
  { readOnly, disposable, reversible }: SafetyOptions,
): Skip | undefined {
  if (call.settings.skip) return call.settings.skip;
  if (readOnly && !call.userStep && withItsNeeded(call).some(({ writes }) => writes)) return { kind: 'read-only' };
  const kind = call.accessRow ? 'unsafe-access' : 'unsafe';
  if (hazard && !named && !disposable) return { kind, hazard };
  if (irreversible && !named && reversible) {
    return { kind, hazard: { rule: 'reversible', reason: `the run is --reversible, and ${irreversible}` } };
  }
  if (missing) return { kind: 'missing-value', variable: missing.variable, from: missing.producer.name };
  return undefined;
}
