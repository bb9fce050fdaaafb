import { type Json, type JsonObject, type Keys, isObject, messageOf, valueAt } from '../../../core/index.js';
import type { LocatedFinding } from '../../../model/index.js';
import { headlineOf } from '../../../report/index.js';
import type { TestOutcome } from '../results.js';
import { type Credentials, withoutLogin } from './credentials.js';
import { type Verifier, findingsOfMismatch } from './native/index.js';
import {
  type EnteredState,
  type InteractionFacts,
  PASSED,
  type Provider,
  callHandler,
  combineOutcomes,
  enterState,
  failed,
  missingProducer,
  missingState,
  produce,
  sendToProvider,
} from './provider/index.js';
import type { VerifyTask } from './select/index.js';
import { type RawRequest, withHeaders } from './wire.js';

/** Runs `beforeEach` and sets up the states. If those pass, sends the request. Then tears down, in reverse order. */
export async function verifyInteraction(
  task: VerifyTask,
  provider: Provider,
  verifier: Verifier,
): Promise<TestOutcome> {
  const { interaction } = task;
  const lacking = [
    ...interaction.states.map((state) => missingState(state, provider, interaction.place)),
    missingProducer(interaction, provider),
  ].filter((outcome) => outcome !== undefined);
  if (lacking.length > 0) return combineOutcomes(lacking);

  const parts = [await callHook('beforeEach', provider, factsOf(task))];
  const allPassed = (): boolean => parts.every(({ verdict }) => verdict === 'passed');
  const entered: EnteredState[] = [];
  // A state URL is also called for an interaction without states, since many providers reset their data then.
  const empty = provider.stateUrl ? [{ name: '', params: {} }] : [];
  try {
    for (const state of interaction.states.length > 0 ? interaction.states : empty) {
      if (!allPassed()) break;
      const one = await enterState(state, provider);
      entered.unshift(one);
      parts.push(one.outcome);
    }
    const values = Object.assign({}, ...entered.toReversed().map((one) => one.values));
    if (allPassed()) parts.push(await compare(task, values, provider, verifier));
  } finally {
    for (const { leave } of entered) parts.push(await leave());
    provider.session.reset();
    parts.push(await callHook('afterEach', provider, factsOf(task)));
  }
  return combineOutcomes(parts);
}

export async function callHook(
  name: 'beforeAll' | 'afterAll' | 'beforeEach' | 'afterEach',
  { handlers, handlerTimeoutMs }: Provider,
  facts?: InteractionFacts,
): Promise<TestOutcome> {
  try {
    await callHandler(() => handlers[name]?.(facts as InteractionFacts), handlerTimeoutMs);
    return PASSED;
  } catch (error) {
    if (name === 'beforeEach') return blockedByHook(name, error);
    return failed(`The hook ${name} runs`, `It failed: ${messageOf(error)}`);
  }
}

/** A hook's failure says nothing about the pact, so it is neither tolerated nor published. */
function blockedByHook(name: string, error: unknown): TestOutcome {
  return { verdict: 'blocked', reason: `the hook ${name} failed: ${messageOf(error)}`, checks: [] };
}

function factsOf({ pact: { consumer, provider }, interaction: { description, states } }: VerifyTask): InteractionFacts {
  return { consumer, provider, description, states };
}

async function compare(
  task: VerifyTask,
  values: JsonObject,
  provider: Provider,
  verifier: Verifier,
): Promise<TestOutcome> {
  const { pact, interaction } = task;
  const credentials = interaction.kind === 'http' ? await credentialsFor(task, provider) : undefined;
  if (credentials && 'verdict' in credentials) return credentials;

  let seen: TestOutcome | undefined;
  const { mismatches, error } = await verifier.verify(pact, interaction, {
    values,
    async answer(request) {
      const url = provider.baseUrl as URL;
      const { outcome, reply } = credentials
        ? await sendToProvider(provider, url, withBasePath(url, request), credentials)
        : await produce(interaction, request, provider);
      seen = outcome;
      return reply;
    },
  });
  if (seen && seen.verdict !== 'passed') return seen;
  if (!seen || error !== undefined) {
    const reason = `Pact's verifier could not judge it (${error ?? 'it sent no request'})`;
    return { ...seen, verdict: 'errored', reason, checks: [] };
  }
  const findings = mismatches
    .flatMap(findingsOfMismatch)
    .map((finding) => ({ ...finding, place: pact.source.placeOf(keysOf(finding, task)) }))
    .sort((one, other) => rankOf(one) - rankOf(other) || (one.at ?? '').localeCompare(other.at ?? '', 'en'));
  const verdict = findings.length > 0 ? 'failed' : 'passed';
  const name = `The ${credentials ? 'reply' : 'message'} is what ${pact.consumer} relies on`;
  return {
    ...seen,
    verdict,
    checks: [{ name, status: verdict, findings }],
    warnings: unfilledGenerators(task, values),
  };
}

/** Warns of generators that no state fills. The verifier sends the pact's example, which may name another's record. */
function unfilledGenerators({ pact, interaction }: VerifyTask, values: JsonObject): LocatedFinding[] {
  const namesIn = (node: Json | undefined): string[] => {
    if (!isObject(node)) return [];
    if (node.type !== 'ProviderState') return Object.values(node).flatMap(namesIn);
    return [...String(node.expression).matchAll(/\$\{([^}]+)\}/g)].map(([, name = '']) => name);
  };
  const keys = ['request', 'generators'];
  const known = Object.assign({}, values, ...interaction.states.map(({ params }) => params));
  return [...new Set(namesIn(valueAt(interaction.raw, keys)))]
    .filter((name) => !Object.hasOwn(known, name))
    .map((name) => ({
      side: 'request',
      part: 'parameter',
      at: name,
      expected: 'a value from a provider state',
      actual: "none, so the pact's example was sent",
      place: pact.source.placeOf([...interaction.keys, ...keys]),
    }));
}

const rankOf = ({ part }: LocatedFinding): number => ['status', 'media-type', 'header', 'body'].indexOf(part);

/** The place in the pact of the expectation that a finding is about. */
function keysOf({ part, at = '', keys = [] }: LocatedFinding, { pact, interaction }: VerifyTask): Keys {
  const content = pact.version >= 4 ? ['content', ...keys] : keys;
  if (interaction.kind === 'http') {
    const response = [...interaction.keys, 'response'];
    if (part === 'body') return [...response, 'body', ...content];
    return part === 'header' ? [...response, 'headers', at] : [...response, 'status'];
  }
  const message = interaction.kind === 'message' ? [] : ['response', 0];
  return [...interaction.keys, ...message, ...(part === 'header' ? ['metadata', at] : ['contents', ...content])];
}

/** A consumer's paths may hold the base path already. */
function withBasePath({ pathname }: URL, request: RawRequest): RawRequest {
  const base = pathname.replace(/\/$/, '');
  const hasBase = request.path.startsWith(base) && /^([/?]|$)/.test(request.path.slice(base.length));
  return hasBase ? request : { ...request, path: base + request.path };
}

async function credentialsFor(task: VerifyTask, provider: Provider): Promise<Credentials | TestOutcome> {
  const signed = await provider.session.sign(task.operation);
  if ('verdict' in signed) return { verdict: 'blocked', reason: headlineOf(signed), checks: [] };
  try {
    const own = await callHandler(() => provider.handlers.requestHeaders?.(factsOf(task)), provider.handlerTimeoutMs);
    const more = Object.entries(isObject(own) ? own : {}).map(([name, value]): [string, string] => [name, `${value}`]);
    const all = { ...signed, headers: withHeaders(signed.headers, more) };
    return valueAt(task.interaction.raw, ['response', 'status']) === 401 ? withoutLogin(all, provider.keyNames) : all;
  } catch (error) {
    return blockedByHook('requestHeaders', error);
  }
}
