import { type Json, type Keys, bodyKind, isObject, tryParseJson, valueAt } from '../../../core/index.js';
import { type Interaction, type Pact, exampleOf, readPacts } from '../../../integrations/pact/index.js';
import { own } from '../../../schema/index.js';
import { ANY_SUCCESS, type Read, type Sent } from '../types.js';
import type { Exchange } from './consumers.js';
import { toPath } from './paths.js';

/** The classes that a status matcher of version 4 may name. */
const STATUS_CLASSES: Record<string, string[]> = {
  success: ['2XX'],
  redirect: ['3XX'],
  clientError: ['4XX'],
  serverError: ['5XX'],
  nonError: ANY_SUCCESS,
  error: ['4XX', '5XX'],
};

export async function pactExchanges(locations: string[], cwd: string): Promise<Exchange[]> {
  const pacts = await readPacts(locations, cwd);
  return pacts.flatMap((pact) =>
    pact.interactions.filter(({ kind }) => kind === 'http').map((one) => toExchange(one, pact)),
  );
}

function toExchange(interaction: Interaction, { consumer, provider, version }: Pact): Exchange {
  const { request, reply } = exampleOf(interaction, version);
  const { description, place, raw } = interaction;
  const replyType = reply.headers['content-type'];
  const example = bodyKind(replyType ?? '') === 'json' ? tryParseJson(reply.body) : undefined;
  const body: Read[] = reply.body === '' ? [] : [{ path: [], example, isWhole: example === undefined }];
  return {
    // Not its key, which holds the parameters of its states.
    hit: { name: consumer, detail: description, place },
    provider,
    request,
    paths: [request.path],
    varies: variesBy(raw['request']),
    statuses: matchedStatuses(raw['response']) ?? [String(reply.status)],
    replyType,
    reads: [...body, ...Object.keys(reply.headers).map((header) => ({ header, path: [] }))],
  };
}

function matchedStatuses(response: Json | undefined): string[] | undefined {
  const rule = valueAt(response, ['matchingRules', 'status']);
  // Pact's native library puts the rule under `$`.
  const named = valueAt(valueAt(rule, ['$']) ?? rule, ['matchers', 0, 'status']);
  return Array.isArray(named) ? named.map(String) : own(STATUS_CLASSES, String(named));
}

/** A matching rule or a generator, by the part of the request and the keys in it. */
interface Rule {
  part: string;
  path: ReturnType<typeof toPath>;
  isExact: boolean;
}

/** A value under a matcher or a generator stands for others. The nearest rule above it decides. */
function variesBy(request: Json | undefined): Exchange['varies'] {
  const rules = ['matchingRules', 'generators'].flatMap((key) => rulesIn(valueAt(request, [key])));
  rules.sort((one, other) => other.path.length - one.path.length);
  return ({ in: place, name = '' }: Sent, keys: Keys) => {
    const way = place === 'body' ? keys : [name.toLowerCase(), ...keys];
    const covers = ({ part, path }: Rule): boolean =>
      part === place && path.every((step, at) => at < way.length && (typeof step === 'symbol' || step === way[at]));
    const nearest = rules.find(covers);
    return nearest !== undefined && !nearest.isExact;
  };
}

/** Version 2 has `$.body.name` and `$.headers.Accept`. Later ones have `body: { $.name }` and `header: { Accept }`. */
function rulesIn(written: Json | undefined): Rule[] {
  const entriesOf = (map: Json | undefined): [string, Json][] => (isObject(map) ? Object.entries(map) : []);
  const toRule = (category: string, path: Rule['path'], rule: Json): Rule => {
    const part = category.replace(/^headers$/, 'header');
    const match = valueAt(rule, ['matchers', 0, 'match']) ?? valueAt(rule, ['match']);
    const steps = part === 'body' ? path : path.map((step) => (typeof step === 'string' ? step.toLowerCase() : step));
    return { part, path: steps, isExact: match === 'equality' };
  };
  return entriesOf(written).flatMap(([key, value]) => {
    if (key.startsWith('$')) {
      const [category, ...path] = toPath(key);
      return [toRule(String(category), path, value)];
    }
    if (key === 'path') return [toRule(key, [], value)];
    return entriesOf(value).map(([name, rule]) => toRule(key, name.startsWith('$') ? toPath(name) : [name], rule));
  });
}
