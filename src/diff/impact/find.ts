import { cached, formatPlace } from '../../core/index.js';
import type { Api } from '../../openapi/index.js';
import { mapSides } from '../difference.js';
import type { Rule } from '../rules.js';
import type { Hit, Sides, SpecChange, Use } from '../types.js';
import { Spots } from './places/index.js';
import { hitInReply } from './replies.js';
import { hitInRequest } from './requests.js';
import type { Call, Reliance, Written } from './types.js';

const RELIANCES: Partial<Record<Rule, Reliance>> = {
  'operation-id-changed': 'id',
  'base-path-changed': 'address',
  'server-removed': 'address',
};

/** Gives the function that tells which of these calls a change hits, in the order in which they were read. */
export function hitFinder(calls: Call[], apis: Sides<Api>): (change: SpecChange) => Hit[] {
  const spots = new Spots(mapSides(apis, ({ schemas }) => schemas));
  const order = new Map(calls.map((call, index) => [call, index]));
  const byOperation = new Map<string, Call[]>();
  for (const call of calls) cached(byOperation, call.target.before.key, () => []).push(call);

  function hitIn(call: Call, change: SpecChange, use: Use): Written[] {
    if (use.direction === 'request') return hitInRequest(call, change, use, spots);
    if (use.direction === 'reply') return hitInReply(call, change, use, spots);
    const reliance = use.part === 'security' ? 'credentials' : (RELIANCES[change.rule] ?? 'existence');
    return call.reliesOn.includes(reliance) ? [{}] : [];
  }

  return (change) => {
    const reached = change.uses.flatMap((use) => (byOperation.get(use.operation) ?? []).map((call) => ({ call, use })));
    reached.sort((one, other) => Number(order.get(one.call)) - Number(order.get(other.call)));
    const hits = reached.flatMap(({ call, use }) =>
      hitIn(call, change, use).map(({ place }): Hit => (place ? { ...call.hit, place } : call.hit)),
    );
    const keyOf = ({ name, detail, place }: Hit): string => JSON.stringify([name, detail, place && formatPlace(place)]);
    return [...new Map(hits.map((hit) => [keyOf(hit), hit])).values()];
  };
}
