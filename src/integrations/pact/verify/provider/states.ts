// A provider state comes from the module of handlers, else from the fixture of its name, else from the state URL.
import {
  type JsonObject,
  type Place,
  didYouMean,
  isObject,
  messageOf,
  stringifyJson,
  tryParseJson,
} from '../../../../core/index.js';
import type { TestOutcome } from '../../results.js';
import type { ProviderState } from '../../types.js';
import { callHandler, findName, handlerFor } from './handlers.js';
import { PASSED, failed, failedStep, passed } from './outcomes.js';
import { type Provider, exchange } from './provider.js';

/** A state that was begun. It is left again, however far it got. */
export interface EnteredState {
  outcome: TestOutcome;
  values?: JsonObject;
  leave(): Promise<TestOutcome>;
}

/** Pact's own verifier only warns of such a state, and goes on. */
export function missingState({ name }: ProviderState, provider: Provider, place: Place): TestOutcome | undefined {
  const known = [...Object.keys(provider.handlers.stateHandlers ?? {}), ...provider.fixtures];
  if (provider.stateUrl || findName(known, name) !== undefined) return undefined;
  const hint =
    didYouMean(name, known) ?? 'Add a fixture of this name to the overrides, or use --handlers or --state-url.';
  return failed(`The state "${name}" is set up`, `Nothing sets it up. ${hint}`, place);
}

export function enterState(state: ProviderState, provider: Provider): Promise<EnteredState> {
  const title = state.name === '' ? 'The empty state' : `The state "${state.name}"`;
  const names = { setup: `${title} is set up`, teardown: `${title} is torn down` };
  if (handlerFor(provider.handlers.stateHandlers, state.name)) return byHandler(state, provider, names);
  const name = findName(provider.fixtures, state.name);
  return name === undefined ? byUrl(state, provider, names) : byFixture({ ...state, name }, provider, names);
}

type Action = 'setup' | 'teardown';
type Enter = (state: ProviderState, provider: Provider, names: Record<Action, string>) => Promise<EnteredState>;
type Act = (action: Action) => Promise<Omit<EnteredState, 'leave'>>;

async function enter(act: Act): Promise<EnteredState> {
  return { ...(await act('setup')), leave: async () => (await act('teardown')).outcome };
}

const byHandler: Enter = ({ name, params }, { handlers, handlerTimeoutMs }, names) =>
  enter(async (action) => {
    const handler = handlerFor(handlers.stateHandlers, name);
    const actions = typeof handler === 'function' ? { setup: handler } : handler;
    if (!actions?.[action]) return { outcome: PASSED };
    try {
      const values = await callHandler(() => actions[action]?.(structuredClone(params)), handlerTimeoutMs);
      return { outcome: passed(names[action]), values: plainValues(values) };
    } catch (error) {
      return { outcome: failed(names[action], `Its handler failed: ${messageOf(error)}`) };
    }
  });

/** A handler often gives back whatever its last call did, such as a database's answer with cycles in it. */
function plainValues(values: unknown): JsonObject | undefined {
  try {
    const plain = isObject(values) ? tryParseJson(stringifyJson(values)) : undefined;
    return isObject(plain) ? plain : undefined;
  } catch {
    return undefined;
  }
}

const byFixture: Enter = async ({ name, params }, { session }, names) => {
  const { failure, values, unload } = await session.load(name, params);
  return {
    outcome: failure ? failedStep(names.setup, failure) : passed(names.setup),
    values,
    leave: () => unload().then((step) => (step ? failedStep(names.teardown, step) : PASSED)),
  };
};

const byUrl: Enter = ({ name, params }, provider, names) =>
  enter(async (action) => {
    const url = provider.stateUrl as URL;
    const body = Buffer.from(stringifyJson({ state: name, params, action }));
    const headers: [string, string][] = [
      ['Content-Type', 'application/json'],
      ['Content-Length', String(body.length)],
    ];
    const isProvider = url.origin === provider.baseUrl?.origin;
    const credentials = isProvider ? await provider.session.sign(undefined) : undefined;
    const request = { method: 'POST', path: url.pathname + url.search, headers, body };
    const { outcome } = await exchange(
      provider,
      url,
      request,
      credentials && 'headers' in credentials ? credentials : undefined,
    );
    const status = outcome.reply?.status ?? 0;
    if (!outcome.reply) return { outcome };
    if (status < 200 || status > 299) {
      return { outcome: { ...outcome, ...failed(names[action], `The state URL answered ${status}`) } };
    }
    return { outcome: passed(names[action]), values: plainValues(tryParseJson(outcome.reply.body ?? '')) };
  });
