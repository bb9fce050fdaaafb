// The variables that users write: which call captures each, and which ones a run must supply.
import { authVariable } from '../auth/index.js';
import { InputError, type Place, type Template, cached, segmentsOf, variablesIn } from '../core/index.js';
import { BASE_URL_VARIABLE } from '../runtime/index.js';
import type { Call, Calls } from './calls.js';
import { sharedLength } from './infer/index.js';
import { variablesSentBy } from './request/index.js';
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

export function traceVariables({ all, setup, teardown }: Calls, defaults: Record<string, Template>): UserVariables {
  const producers = new Map<string, Call[]>();
  for (const call of all) {
    for (const { variable } of call.settings.captures) cached(producers, variable, () => []).push(call);
  }

  /** A variable, and all that its default value refers to, directly or through others. */
  function expand(name: string, trail: string[] = []): string[] {
    if (trail.includes(name)) {
      const message = `The variables ${[...trail, name].join(' → ')} are defined by each other`;
      throw new InputError({ code: 'variable-cycle', message, hint: 'Give one of them a value of its own.' });
    }
    const inner = Object.hasOwn(defaults, name) ? variablesIn(defaults[name]) : [];
    return [name, ...inner.flatMap((one) => expand(one, [...trail, name]))];
  }

  const required = ({ request, usedAt, settings }: Call): [string, Place | undefined][] => {
    const places = new Map([...settings.usedAt, ...usedAt]);
    return [...variablesSentBy(request), ...settings.usedAt.keys()].flatMap((name) =>
      expand(name).map((one): [string, Place | undefined] => [one, places.get(name)]),
    );
  };

  /** A scenario's captures are seen only by its later steps, and Teardown's only by Teardown. */
  function isVisible(producer: Call, consumer: Call): boolean {
    if (producer.earlierInScenario) return consumer.earlierInScenario?.includes(producer) ?? false;
    return !teardown.includes(producer) || teardown.includes(consumer);
  }

  /**
   * The latest step of the scenario is preferred, then a user's other step, then the operation with the nearest path.
   */
  function producerOf(variable: string, consumer: Call): Call | undefined {
    const segments = segmentsOf(consumer.request.url);
    function closeness({ earlierInScenario, userStep, request }: Call): number {
      if (earlierInScenario) return 1001 + earlierInScenario.length;
      return userStep ? 1000 : sharedLength(segmentsOf(request.url), segments);
    }
    const candidates = (producers.get(variable) ?? []).filter((call) => call !== consumer && isVisible(call, consumer));
    return candidates.sort((one, other) => closeness(other) - closeness(one))[0];
  }

  function findUses(call: Call): VariableUse[] {
    const credentials = call.request.security
      .flatMap(Object.keys)
      .map((scheme) => authVariable({ actor: 'default', scheme }));
    // A spec often secures even the login. Neither that nor the setup steps before it can wait for its token.
    const comesBeforeLogin = (name: string): boolean =>
      (producers.get(name) ?? []).some(
        (login) => login === call || (setup.includes(call) && setup.indexOf(login) > setup.indexOf(call)),
      );
    const ownCaptures = call.settings.captures.map(({ variable }) => variable);
    const names = new Set([
      ...credentials.filter((name) => !comesBeforeLogin(name)).flatMap((name) => expand(name)),
      ...required(call)
        .map(([name]) => name)
        .filter((name) => call.usedAt.has(name) || !ownCaptures.includes(name)),
      ...call.settings.reads.filter((name) => !ownCaptures.includes(name)),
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

  const uses = new Map(all.map((call) => [call, findUses(call)]));
  const written = all.flatMap(required).map(([name]) => name);
  return {
    names: new Set([
      ...Object.keys(defaults).flatMap((name) => expand(name)),
      ...producers.keys(),
      ...written,
      BASE_URL_VARIABLE,
    ]),
    usesOf: (call) => uses.get(call) ?? [],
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
