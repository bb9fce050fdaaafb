// Settles, for each call, who makes each of its values and whether it is sent at all.
import { isAuthVariable } from '../../auth/index.js';
import type { Skip } from '../../model/index.js';
import type { Call, Calls, Need } from '../calls/index.js';
import { type Binding, KEY_WORDS, type Resource, splitIdentifier } from '../infer/index.js';
import { expectsRefusal, valueIn } from '../request/index.js';
import { hazardOf } from '../safety/index.js';
import type { Use, Variables } from './variables.js';

export interface Settled {
  needs: Need[];
  skip?: Skip;
  /** It is sent only because an override names it or the target is disposable. */
  hazard?: string;
}

export interface Supply {
  of(call: Call): Settled;
  /** The calls that must come before this one. */
  before(call: Call): Call[];
}

export interface SafetyOptions {
  readOnly?: boolean;
  disposable?: boolean;
}

export function settleSupply(calls: Calls, variables: Variables, { readOnly, disposable }: SafetyOptions): Supply {
  const settled = new Map<Call, Settled>();
  const unfinished = new Set<Call>();

  function needFor(binding: Binding, user: Call): Need | undefined {
    for (const via of ['create', 'list'] as const) {
      const operation = binding.resource[via];
      if (!operation || (via === 'create' ? binding.key.made : binding.key.found).length === 0) continue;
      // A record that the user makes in `setup` serves as the shared one.
      const own = calls.of(operation);
      const written = calls.setup.find((call) => call.operation === operation && call !== user);
      const inScenario = user.earlier?.filter((call) => call.operation === operation) ?? [];
      const producer = [own, written, ...inScenario].find((call) => call && !unfinished.has(call) && produces(call));
      if (producer) return { binding, via, producer };
    }
    return undefined;
  }

  function produces(call: Call): boolean {
    const { skip, hazard } = settle(call);
    const mayOverwrite = hazard && !call.named && (call.operation?.method === 'PUT' || call.creates?.chosenKey);
    return !skip && !expectsRefusal(call.outcome) && !mayOverwrite;
  }

  function findSkip(call: Call, hazard: string | undefined, missing: Use | undefined): Skip | undefined {
    if (call.outcome.skip) return call.outcome.skip;
    if (readOnly && call.writes && !call.step) return { kind: 'read-only' };
    if (hazard && !call.named && !disposable) return { kind: 'unsafe', hazard };
    if (missing) return { kind: 'missing-value', variable: missing.variable, from: missing.captor.name };
    return undefined;
  }

  function settle(call: Call): Settled {
    const known = settled.get(call);
    if (known) return known;
    unfinished.add(call);
    const wanted = call.bindings.filter((binding) => binding.slot.required || binding === call.target?.binding);
    const needs = wanted.flatMap((binding) => needFor(binding, call) ?? []);
    const hazard = hazardOf(call, needs, calls);
    const lost = variables
      .usesOf(call)
      .find(({ variable, captor }) => !isAuthVariable(variable) && !unfinished.has(captor) && settle(captor).skip);
    const skip = findSkip(call, hazard, lost);
    unfinished.delete(call);
    settled.set(call, { needs, skip, hazard });
    return { needs, skip, hazard };
  }

  const before = (call: Call): Call[] => [
    ...variables.usesOf(call).map(({ captor }) => captor),
    ...settle(call).needs.map(({ producer }) => producer),
  ];

  function reaches(from: Call, isGoal: (call: Call) => boolean, seen = new Set<Call>()): boolean {
    if (seen.has(from)) return false;
    seen.add(from);
    return isGoal(from) || before(from).some((earlier) => reaches(earlier, isGoal, seen));
  }

  /** An optional reference is filled if the run can create its record without closing a cycle. */
  function optionalNeed(binding: Binding, call: Call): Need | undefined {
    const { slot, resource, rule } = binding;
    const isSent = valueIn(call.request, slot) !== undefined;
    // A `pool_name` may as well be plain data, so it is filled only in place of an example.
    const mayBeData = slot.schema.type === 'string' && KEY_WORDS.includes(splitIdentifier(slot.name).ending ?? '');
    const isWanted = isSent || rule === 'link' || (call.creates && !mayBeData && (slot.own || slot.in === 'query'));
    const need = isWanted ? needFor(binding, call) : undefined;
    if (need?.via !== 'create') return undefined;
    // A record that would stay behind is too high a price for an optional field.
    if (
      rule !== 'link' &&
      !need.producer.target &&
      resource !== call.target?.binding?.resource &&
      calls.inference.removersOf(resource).length === 0
    )
      return undefined;
    const subject: Resource | undefined = call.creates ?? call.target?.binding?.resource;
    if (resource === subject && !call.creates) return need;
    // The shared child of the shared parent is no child of the record that this call is about.
    return reaches(
      need.producer,
      (earlier) => earlier === call || (subject !== undefined && earlier.creates === subject),
    )
      ? undefined
      : need;
  }

  calls.every.forEach(settle);
  for (const call of calls.every) {
    const { needs, skip } = settle(call);
    const optional = skip
      ? []
      : call.bindings.filter((binding) => !binding.slot.required && binding !== call.target?.binding);
    for (const binding of optional) {
      const need = optionalNeed(binding, call);
      if (need) needs.push(need);
    }
  }
  return { of: settle, before };
}
