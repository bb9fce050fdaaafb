// Turns the requests of pacts and collections into calls of the spec's operations.
import { type Diagnostic, type Keys, cached } from '../../../core/index.js';
import type { Hit } from '../../types.js';
import { ANY_SUCCESS, type Call, type Read, type Sent } from '../types.js';
import type { Routed, Routes } from './routes.js';
import { type Wire, sentBy } from './wire.js';

/** One request of a consumer, and what it needs of the reply. */
export interface Exchange {
  /** Without a `detail`, it is named after its operation. */
  hit: Required<Pick<Hit, 'name' | 'place'>> & Hit;
  /** The provider's name or its host, as the consumer has it. */
  provider: string;
  request: Wire;
  /** The ways to read its path, the likeliest first. */
  paths: string[];
  varies?(sent: Sent, keys: Keys): boolean;
  /** Absent if it takes any success, and empty if it takes some that cannot be told. */
  statuses?: string[];
  replyType?: string;
  reads: Read[];
}

export function consumerCalls(all: Exchange[], routes: Routes): { calls: Call[]; warnings: Diagnostic[] } {
  const routed = new Map(all.map((one) => [one, routes.route(one.request, one.paths)]));
  const isRouted = (one: Exchange): boolean => routed.get(one) !== undefined;
  const kept = withoutOtherProviders(all, isRouted);
  const strangers = groupsOf(kept, ({ hit }) => hit.place.file).filter((some) => !some.some(isRouted));
  return {
    calls: kept.filter(isRouted).map((one) => toCall(one, routed.get(one) as Routed, routes)),
    warnings: strangers
      .flatMap((some) => some.slice(0, 1))
      .map(({ hit }) => ({
        code: 'consumer-not-matched',
        message: `No request of ${hit.name} is an operation of the old spec, so no change can name it.`,
        place: { file: hit.place.file },
        hint: "If it is a consumer of this API, its paths lack or add a base path: list that under the spec's `servers`.",
      })),
  };
}

/** Another provider may share a route or two, such as `GET /health`. It shows beside one that has more of the spec's. */
function withoutOtherProviders(all: Exchange[], isRouted: (one: Exchange) => boolean): Exchange[] {
  const providers = groupsOf(all, ({ provider }) => provider).map((some) => {
    const routed = some.filter(isRouted).length;
    return { name: some[0]?.provider, routed, isMostlyRouted: routed > some.length / 2 };
  });
  const most = Math.max(0, ...providers.filter(({ isMostlyRouted }) => isMostlyRouted).map(({ routed }) => routed));
  const ours = providers.filter(({ routed, isMostlyRouted }) => most === 0 || isMostlyRouted || routed > most);
  return all.filter(({ provider }) => ours.some(({ name }) => name === provider));
}

function groupsOf(all: Exchange[], keyOf: (one: Exchange) => string): Exchange[][] {
  const groups = new Map<string, Exchange[]>();
  for (const one of all) cached(groups, keyOf(one), () => []).push(one);
  return [...groups.values()];
}

function toCall(
  { hit, request, varies, statuses = ANY_SUCCESS, replyType, reads }: Exchange,
  routed: Routed,
  routes: Routes,
): Call {
  const { target } = routed;
  const { sent, requestType } = sentBy(request, routed, routes);
  const passing =
    statuses.length > 0 ? statuses : Object.keys(target.before.replies).filter((one) => one !== 'default');
  // A request that is meant to lack credentials is refused either way.
  const logsIn = passing.some((status) => status !== '401');
  return {
    hit: { ...hit, detail: hit.detail ?? target.before.key },
    target,
    reliesOn: logsIn ? ['existence', 'address', 'credentials'] : ['existence', 'address'],
    sent: sent.map((one) => ({ ...one, varies: varies && ((keys) => varies(one, keys)) })),
    requestType,
    replyType: replyType === undefined ? undefined : { mediaType: replyType },
    statuses: { passing: passing.length > 0 ? passing : ANY_SUCCESS },
    reads,
  };
}
