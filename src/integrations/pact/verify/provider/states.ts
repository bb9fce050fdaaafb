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
import type { ProviderState } from '../../parse.js';
import type { TestOutcome } from '../../results.js';
import { callHandler, findName, handlerFor } from './handlers.js';
import { PASSED, failed, failedStep, passed } from './outcomes.js';
import { type Provider, sendToProvider } from './provider.js';

/** A state whose setup has started. It must be torn down, even if the setup failed. */
export interface EnteredState {
  outcome: TestOutcome;
  values?: JsonObject;
  leave(): Promise<TestOutcome>;
}

type Action = 'setup' | 'teardown';
type ActionResult = Omit<EnteredState, 'leave'>;

/** The failure for a state that nothing sets up. Pact's own verifier only warns of one. */
export function missingState({ name }: ProviderState, provider: Provider, place: Place): TestOutcome | undefined {
  const known = [...Object.keys(provider.handlers.stateHandlers ?? {}), ...provider.fixtures];
  if (provider.stateUrl || findName(known, name) !== undefined) return undefined;
  const hint =
    didYouMean(name, known) ?? 'Add a fixture of this name to the overrides, or use --handlers or --state-url.';
  return failed(checkName('setup', { name }), `Nothing sets it up. ${hint}`, place);
}

export async function enterState(state: ProviderState, provider: Provider): Promise<EnteredState> {
  const hasHandler = handlerFor(provider.handlers.stateHandlers, state.name) !== undefined;
  const fixture = findName(provider.fixtures, state.name);
  if (!hasHandler && fixture !== undefined) return enterFixture(fixture, state, provider);
  const perform = hasHandler ? callStateHandler : postToStateUrl;
  const setup = await perform('setup', state, provider);
  return { ...setup, leave: async () => (await perform('teardown', state, provider)).outcome };
}

function checkName(action: Action, { name }: Pick<ProviderState, 'name'>): string {
  const title = name === '' ? 'The empty state' : `The state "${name}"`;
  return `${title} is ${action === 'setup' ? 'set up' : 'torn down'}`;
}

async function callStateHandler(action: Action, state: ProviderState, provider: Provider): Promise<ActionResult> {
  const handler = handlerFor(provider.handlers.stateHandlers, state.name);
  const actions = typeof handler === 'function' ? { setup: handler } : handler;
  if (!actions?.[action]) return { outcome: PASSED };
  try {
    const values = await callHandler(() => actions[action]?.(structuredClone(state.params)), provider.handlerTimeoutMs);
    return { outcome: passed(checkName(action, state)), values: plainValues(values) };
  } catch (error) {
    return { outcome: failed(checkName(action, state), `Its handler failed: ${messageOf(error)}`) };
  }
}

/** A handler often gives back whatever its last call did, such as a database's answer with cycles in it. */
function plainValues(values: unknown): JsonObject | undefined {
  try {
    const plain = isObject(values) ? tryParseJson(stringifyJson(values)) : undefined;
    return isObject(plain) ? plain : undefined;
  } catch {
    return undefined;
  }
}

async function enterFixture(fixture: string, state: ProviderState, { session }: Provider): Promise<EnteredState> {
  const [setup, teardown] = [checkName('setup', state), checkName('teardown', state)];
  const { failure, values, unload } = await session.load(fixture, state.params);
  return {
    outcome: failure ? failedStep(setup, failure) : passed(setup),
    values,
    leave: () => unload().then((step) => (step ? failedStep(teardown, step) : PASSED)),
  };
}

async function postToStateUrl(action: Action, state: ProviderState, provider: Provider): Promise<ActionResult> {
  const url = provider.stateUrl as URL;
  const body = Buffer.from(stringifyJson({ state: state.name, params: state.params, action }));
  const headers = Object.entries({ 'Content-Type': 'application/json', 'Content-Length': String(body.length) });
  const signed = url.origin === provider.baseUrl?.origin ? await provider.session.sign(undefined) : undefined;
  const credentials = signed && 'headers' in signed ? signed : undefined;
  const request = { method: 'POST', path: url.pathname + url.search, headers, body };
  const { outcome } = await sendToProvider(provider, url, request, credentials);
  if (!outcome.reply) return { outcome };
  const { status, body: answer = '' } = outcome.reply;
  const name = checkName(action, state);
  if (status >= 200 && status < 300) return { outcome: passed(name), values: plainValues(tryParseJson(answer)) };
  return { outcome: { ...outcome, ...failed(name, `The state URL answered ${status}`) } };
}
