// The variables that users write: who captures each, and which ones a run must supply.
import { authVariable } from '../../auth/index.js';
import { InputError, type Place, type Template, segmentsOf, variablesIn } from '../../core/index.js';
import type { Call, Calls } from '../calls/index.js';
import { sharedLength } from '../infer/index.js';
import { variablesSentBy } from '../request/index.js';
import type { Plan } from '../types.js';

export interface Use {
  variable: string;
  captor: Call;
}

export interface Variables {
  /** The captured variables that a call needs. */
  usesOf(call: Call): Use[];
  inputsOf(calls: Call[]): Plan['inputs'];
  /** Every name that the user has taken. */
  names: Set<string>;
}

export function traceVariables(
  { every: everyCall, setup, teardown }: Calls,
  defaults: Record<string, Template>,
): Variables {
  const captors = new Map<string, Call[]>();
  for (const call of everyCall) {
    for (const { variable } of call.outcome.captures) captors.set(variable, [...(captors.get(variable) ?? []), call]);
  }

  /** A name, and those that its default names in turn. */
  function expand(name: string, trail: string[] = []): string[] {
    if (trail.includes(name)) {
      const message = `The variables ${[...trail, name].join(' → ')} are defined by each other`;
      throw new InputError({ code: 'variable-cycle', message, hint: 'Give one of them a value of its own.' });
    }
    const inner = Object.hasOwn(defaults, name) ? variablesIn(defaults[name]) : [];
    return [name, ...inner.flatMap((one) => expand(one, [...trail, name]))];
  }

  const required = ({ request, usedAt, outcome }: Call): [string, Place | undefined][] => {
    const places = new Map([...outcome.usedAt, ...usedAt]);
    return [...variablesSentBy(request), ...outcome.usedAt.keys()].flatMap((name) =>
      expand(name).map((one): [string, Place | undefined] => [one, places.get(name)]),
    );
  };

  /** A scenario's captures are its own, and Teardown's come too late for all others. */
  const canServe = (captor: Call, user: Call): boolean =>
    captor.earlier ? (user.earlier?.includes(captor) ?? false) : !teardown.includes(captor) || teardown.includes(user);

  function captorOf(variable: string, user: Call): Call | undefined {
    const segments = segmentsOf(user.request.url);
    const closeness = (call: Call): number =>
      call.step
        ? 1000 + (call.earlier ? call.earlier.length + 1 : 0)
        : sharedLength(segmentsOf(call.request.url), segments);
    const candidates = (captors.get(variable) ?? []).filter((call) => call !== user && canServe(call, user));
    return candidates.sort((one, other) => closeness(other) - closeness(one))[0];
  }

  const uses = new Map<Call, Use[]>();
  for (const call of everyCall) {
    const credentials = call.request.security
      .flatMap(Object.keys)
      .map((scheme) => authVariable({ actor: 'default', scheme }));
    // A spec often secures everything, the request that logs in included.
    const logsIn = (name: string): boolean =>
      (captors.get(name) ?? []).some(
        (captor) => captor === call || (setup.includes(call) && setup.indexOf(captor) > setup.indexOf(call)),
      );
    const ownCaptures = call.outcome.captures.map(({ variable }) => variable);
    const names = new Set([
      ...credentials.filter((name) => !logsIn(name)).flatMap((name) => expand(name)),
      ...required(call)
        .map(([name]) => name)
        .filter((name) => call.usedAt.has(name) || !ownCaptures.includes(name)),
      ...call.outcome.reads.filter((name) => !ownCaptures.includes(name)),
    ]);
    const found = [...names].flatMap((variable) => {
      const needsItself =
        call.usedAt.has(variable) && ownCaptures.includes(variable) && !Object.hasOwn(defaults, variable);
      const captor = captorOf(variable, call) ?? (needsItself ? call : undefined);
      return captor ? [{ variable, captor }] : [];
    });
    uses.set(call, found);
  }

  const written = everyCall.flatMap(required).map(([name]) => name);
  return {
    names: new Set([
      ...Object.keys(defaults).flatMap((name) => expand(name)),
      ...captors.keys(),
      ...written,
      'baseUrl',
    ]),
    usesOf: (call) => uses.get(call) ?? [],
    inputsOf(calls) {
      const isSet = (name: string, call: Call): boolean =>
        name === 'baseUrl' ||
        Object.hasOwn(defaults, name) ||
        (captors.get(name) ?? []).some((captor) => captor === call || canServe(captor, call));
      const missing = calls.flatMap((call) => required(call).filter(([name]) => !isSet(name, call)));
      return [...new Map(missing.toReversed())].toReversed().map(([name, place]) => ({ name, place }));
    },
  };
}
