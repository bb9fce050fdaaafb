// The variables that users write: which call captures each, and which ones a run must supply.
import { authVariable, isAuthVariable } from '../auth/index.js';
import { InputError, type Place, cached, segmentsOf, variablesIn } from '../core/index.js';
import { DEFAULT_ACTOR } from '../model/index.js';
import { BASE_URL_VARIABLE } from '../runtime/index.js';
import { type Call, neededBefore, outermost } from './call.js';
import type { Calls } from './calls.js';
import { sharedLength } from './infer/index.js';
import { type Sender, variableFor, variablesSentBy } from './request/index.js';
import type { Plan } from './types.js';

export interface VariableUse {
  variable: string;
  producer: Call;
}

export interface UserVariables {
  /** The captured variables that a call needs. */
  usesOf(call: Call): VariableUse[];
  inputsOf(calls: Call[]): Plan['inputs'];
  /** Every name that the user has taken. */
  names: Set<string>;
}

export function traceVariables({ all, setup, teardown, defaults }: Calls): UserVariables {
  const producers = new Map<string, Call[]>();
  for (const call of all) {
    for (const { variable } of call.settings.captures) cached(producers, variable, () => []).push(call);
  }

  /** A variable, and all that its default value refers to, directly or through others. */
  function expand(written: string, sender?: Sender, trail: string[] = []): string[] {
    const name = variableFor(sender, written);
    if (trail.includes(name)) {
      const message = `The variables ${[...trail, name].join(' → ')} are defined by each other`;
      throw new InputError({ code: 'variable-cycle', message, hint: 'Give one of them a value of its own.' });
    }
    const inner = Object.hasOwn(defaults, name) ? variablesIn(defaults[name]) : [];
    return [name, ...inner.flatMap((one) => expand(one, sender, [...trail, name]))];
  }

  function required({ request, usedAt, settings, sender }: Call): [string, Place | undefined][] {
    const places = new Map([...settings.usedAt, ...usedAt]);
    // The default actor may go without credentials. If another one did, it would pass each test of a refusal.
    const credentials = sender?.variables.filter(isAuthVariable) ?? [];
    for (const name of credentials) places.set(name, sender?.placeOf('auth') as Place);
    return [...variablesSentBy(request), ...settings.usedAt.keys(), ...credentials].flatMap((name) =>
      expand(name, sender).map((one): [string, Place | undefined] => [one, places.get(name)]),
    );
  }

  /** A scenario's captures are seen only by its later steps, and Teardown's only by Teardown. */
  function isVisible(capturing: Call, using: Call): boolean {
    const [producer, consumer] = [outermost(capturing), outermost(using)];
    if (producer === consumer) return neededBefore(using).includes(capturing);
    if (producer.earlierInScenario) return consumer.earlierInScenario?.includes(producer) ?? false;
    return !teardown.includes(producer) || teardown.includes(consumer);
  }

  /**
   * A step of its own `needs` is preferred, then the latest of the scenario, then a user's other step, then the
   * operation with the nearest path. Another call's `needs` are sent only with that call, so it stands for them.
   */
  function producerOf(variable: string, consumer: Call): Call | undefined {
    const segments = segmentsOf(consumer.request.url);
    function closeness({ earlierInScenario, userStep, request }: Call): number {
      if (earlierInScenario) return 1001 + earlierInScenario.length;
      return userStep ? 1000 : sharedLength(segmentsOf(request.url), segments);
    }
    const candidates = (producers.get(variable) ?? []).filter((call) => isVisible(call, consumer));
    const needed = neededBefore(consumer).findLast((call) => candidates.includes(call));
    return needed ?? candidates.map(outermost).sort((one, other) => closeness(other) - closeness(one))[0];
  }

  function findUses(call: Call): VariableUse[] {
    const schemes = call.sender ? [] : call.request.security.flatMap(Object.keys);
    const credentials = schemes.map((scheme) => authVariable({ actor: DEFAULT_ACTOR, scheme }));
    const outer = outermost(call);
    // A spec often secures even the login. Neither that nor the setup steps before it can wait for its token.
    const comesBeforeLogin = (name: string): boolean =>
      (producers.get(name) ?? []).some(
        (login) =>
          login === call || login === outer || (setup.includes(outer) && setup.indexOf(login) > setup.indexOf(outer)),
      );
    const ownCaptures = call.settings.captures.map(({ variable }) => variable);
    const names = new Set([
      ...credentials.filter((name) => !comesBeforeLogin(name)).flatMap((name) => expand(name)),
      ...required(call)
        .map(([name]) => name)
        .filter((name) => call.usedAt.has(name) || !ownCaptures.includes(name)),
      ...call.settings.reads.flatMap((name) => expand(name, call.sender)).filter((name) => !ownCaptures.includes(name)),
    ]);
    return [...names].flatMap((variable) => {
      const producer = producerOf(variable, call);
      if (producer) return { variable, producer };
      // A call that sends what only it captures depends on itself, which the layout reports as a cycle.
      const needsItself =
        call.usedAt.has(variable) && ownCaptures.includes(variable) && !Object.hasOwn(defaults, variable);
      return needsItself ? { variable, producer: call } : [];
    });
  }

  const uses = new Map<Call, VariableUse[]>();
  const written = all.flatMap(required).map(([name]) => name);
  return {
    names: new Set([
      ...Object.keys(defaults).flatMap((name) => expand(name)),
      ...producers.keys(),
      ...written,
      BASE_URL_VARIABLE,
    ]),
    usesOf: (call) => cached(uses, call, () => findUses(call)),
    inputsOf(calls) {
      const isSet = (name: string, call: Call): boolean =>
        name === BASE_URL_VARIABLE ||
        Object.hasOwn(defaults, name) ||
        (producers.get(name) ?? []).some((producer) => producer === call || isVisible(producer, call));
      const missing = calls.flatMap((call) => required(call).filter(([name]) => !isSet(name, call)));
      return [...new Map(missing.toReversed())].toReversed().map(([name, place]) => ({ name, place }));
    },
  };
}
