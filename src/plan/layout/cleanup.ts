// Marks the steps that create and delete records, and adds the steps that delete what is left.
import { type Template, cached, claim, isVariable, segmentsOf, variable } from '../../core/index.js';
import type { CleanupStep, HttpStep } from '../../model/index.js';
import type { Call, Calls, Need } from '../calls/index.js';
import type { Supply, Variables } from '../dependencies/index.js';
import {
  type Binding,
  ID_WORDS,
  type Resource,
  camel,
  nounOf,
  plain,
  saysCopy,
  sharedLength,
  words,
} from '../infer/index.js';
import { type Spot, expectsRefusal, overlaps, valueIn, withValueIn } from '../request/index.js';
import { childrenFirst } from './cleanup-order.js';
import { type Placed, fieldWords, isPlacedHttp } from './step-variables.js';
import type { StepMaker } from './steps.js';

interface Context {
  calls: Calls;
  supply: Supply;
  variables: Variables;
  maker: StepMaker;
  find(earlier: Call, need?: Need): Placed | undefined;
}

/** Sets `creates` and `removes` on the steps, and returns the clean-up steps, children first. */
export function trackRecords(steps: Placed[], context: Context): CleanupStep[] {
  const { calls, supply, variables, maker } = context;
  const { inference } = calls;
  const cleanups = new Map<Resource, CleanupStep>();
  const identityNames = new Map<string, string>();

  const ownBindings = ({ operation }: Call, resource: Resource): Binding[] =>
    (operation ? inference.parameterBindings(operation) : []).filter(
      (binding) => binding.resource === resource && binding.slot.required,
    );

  function identityOf(
    bindings: Binding[],
    valueOf: (binding: Binding) => Template | undefined,
  ): Record<string, Template> {
    return Object.fromEntries(bindings.map((binding) => [keyName(binding), valueOf(binding) ?? null]));
  }

  function identityName(parts: string[]): string {
    const wanted = camel(['leftover', ...parts]);
    return cached(identityNames, wanted, () => claim(variables.names, wanted));
  }
  const keyName = ({ resource, key }: Binding): string =>
    identityName([...words(resource.name), ...fieldWords(key, resource.nouns)]);

  /** The path parameters of an operation that name the parents of a resource's records, by their identity's variable. */
  function parentsIn({ operation }: Call, { segments, name }: Resource): [string, Spot][] {
    const own = segmentsOf(operation?.path ?? '');
    return segments
      .slice(0, sharedLength(segments, own))
      .flatMap((segment, index): [string, Spot][] =>
        isVariable(segment)
          ? [
              [
                identityName([
                  ...words(name),
                  ...(ID_WORDS.includes(plain(segment)) ? [nounOf(segments[index - 1] ?? 'parent')] : []),
                  ...words(segment),
                ]),
                { in: 'path', keys: [String(own[index]).slice(1, -1)] },
              ],
            ]
          : [],
      );
  }

  /** A record is deleted below the parents that it was created under, which need not be the shared ones. */
  function parentsOf({ step, call }: Placed<HttpStep>, resource: Resource): Record<string, Template> {
    const remover = removerOf(resource);
    const wanted = new Map(remover ? parentsIn(remover, resource) : []);
    const known = parentsIn(call, resource).filter(([name]) => wanted.has(name));
    return Object.fromEntries(known.map(([name, spot]) => [name, valueIn(step.request, spot) ?? null]));
  }

  /** The user's `skip` holds for clean-up too. */
  const removerOf = (resource: Resource): Call | undefined =>
    inference
      .removersOf(resource)
      .map(calls.of)
      .find((call) => !call.outcome.skip && ownBindings(call, resource).length > 0);

  function cleanupOf(resource: Resource, remover: Call): CleanupStep {
    const own = ownBindings(remover, resource);
    const parents = parentsIn(remover, resource);
    const known = [...own.map(({ slot }) => slot), ...parents.map(([, spot]) => spot)];
    const slots = remover.slots.filter((slot) => !known.some((spot) => overlaps(slot, spot)));
    const outcome = { ...remover.outcome, captures: [], expectations: [], status: undefined, retry: undefined };
    for (const { captor } of variables.usesOf(remover))
      if (!supply.of(captor).skip && captor.creates !== resource) context.find(captor);
    const call = { ...remover, name: `Clean up: ${remover.name}`, slots, outcome, sources: [] };
    const { step } = maker.makeHttp(
      call,
      'cleanup',
      supply.of(remover).needs,
      (need) => context.find(need.producer, need),
      false,
    );
    for (const binding of own) {
      const value = variable(keyName(binding));
      step.request = withValueIn(step.request, binding.slot, binding.slot.many ? [value] : value, remover);
    }
    for (const [name, spot] of parents) step.request = withValueIn(step.request, spot, variable(name), remover);
    const { key, name, origin, writes, request, fresh, optional, sources } = step;
    const operation = step.operation as string;
    const deleting = { operation, resource: resource.name, request, fresh, optional };
    return { kind: 'cleanup', key, name, role: 'cleanup', origin, writes, ...deleting, sources };
  }

  /** The user's teardown takes a value from this step, so it is the user who deletes its record. */
  const isUndoneByUser = (call: Call): boolean =>
    [...calls.teardown, ...calls.scenarios.flatMap(({ teardown }) => teardown)].some(
      (undo) =>
        undo.request.method === 'DELETE' &&
        variables.usesOf(undo).some(({ variable: name, captor }) => captor === call && isInUrl(undo, name)),
    );

  // A clean-up may put a further step into Setup, so the list can grow on the way.
  for (let index = 0; index < steps.length; index += 1) {
    const placed = steps[index];
    if (!isPlacedHttp(placed)) continue;
    const { step, call } = placed;
    if (step.skip || !call.operation) continue;
    const removed = inference.removedBy(call.operation);
    if (removed?.create) {
      const identity = identityOf(ownBindings(call, removed), ({ slot }) => [valueIn(step.request, slot)].flat()[0]);
      // A 404 that was provoked may be a refusal, and the record still there.
      // Another way to delete may have meant something else, so the clean-up makes sure.
      const isSure = (removerOf(removed)?.operation ?? call.operation) === call.operation;
      if (isSure && !step.probe && !expectsRefusal(step))
        step.removes = { resource: removed.name, identity: { ...parentsOf(placed, removed), ...identity } };
      // The scenario may have deleted its fixture's record.
      if (call.earlier && step.role === 'teardown') step.status ??= ['2XX', '404', '410'];
    }
    const made = call.creates;
    // What a fixture's teardown creates, it puts back.
    const restores = call.earlier && step.role === 'teardown';
    if (!made || restores || (call.step && isUndoneByUser(call))) continue;
    // `POST /orgs/{org}/repos` makes the same kind of record as `POST /repos`, and the same request deletes it.
    const resource = removerOf(made) ? made : (inference.twinOf(made) ?? made);
    const remover = removerOf(resource);
    const keyed = (known: Binding): Template => {
      const { name, schema } = known.slot;
      const binding =
        resource === made ? known : { ...known, resource: made, key: inference.findKey(made, name, schema) };
      return variable(maker.variableFor(placed, { binding, via: 'create' }, { optional: !remover }));
    };
    if (remover) {
      step.creates = {
        resource: resource.name,
        identity: { ...parentsOf(placed, resource), ...identityOf(ownBindings(remover, resource), keyed) },
      };
      if (!cleanups.has(resource)) cleanups.set(resource, cleanupOf(resource, remover));
    } else if (staysBehind(call, resource)) {
      step.creates = { resource: resource.name, identity: identityOf(inference.keysOf(resource).slice(0, 1), keyed) };
    }
  }

  /** Nothing deletes it, neither by itself nor with a parent that the run deletes. */
  function staysBehind(call: Call, resource: Resource): boolean {
    const parent = supply
      .of(call)
      .needs.find(({ binding, via }) => binding === call.target?.binding && via === 'create');
    if (call.operation && saysCopy(call.operation)) return true;
    if (parent && removerOf(parent.binding.resource)) return false;
    return inference.keysOf(resource).length > 0 || '201' in (call.operation?.replies ?? {});
  }

  const cleanedAs = ({ creates }: Call): Resource | undefined =>
    creates && (cleanups.has(creates) ? creates : inference.twinOf(creates));
  const calledInOrder = steps.map(({ call }) => call);
  return childrenFirst(calledInOrder, supply, cleanedAs).flatMap((resource) => cleanups.get(resource) ?? []);
}

function isInUrl({ request }: Call, name: string): boolean {
  const inUrl = request.parameters.filter((parameter) => parameter.in === 'path' || parameter.in === 'query');
  return [request.url, ...inUrl.map(({ value }) => String(value))].some((text) => text.includes(variable(name)));
}
