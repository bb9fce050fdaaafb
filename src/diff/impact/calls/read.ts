import type { Diagnostic, Host } from '../../../core/index.js';
import type { Api } from '../../../openapi/index.js';
import { matchRoutes } from '../../operations/index.js';
import type { Sides } from '../../types.js';
import type { Call, Target } from '../types.js';
import { collectionExchanges } from './collections.js';
import { consumerCalls } from './consumers.js';
import { overrideCalls } from './overrides.js';
import { pactExchanges } from './pacts.js';
import { createRoutes } from './routes.js';

type Locations = Record<'overrides' | 'pact' | 'collection', string[]>;

export async function readCalls(
  { overrides, pact, collection }: Locations,
  apis: Sides<Api>,
  host: Host,
): Promise<{ overrides: Call[]; consumers: Call[]; warnings: Diagnostic[] }> {
  const { matches } = matchRoutes(apis);
  const targets = apis.before.operations.map((before): Target => ({ before, after: matches.get(before) }));
  const routes = createRoutes(targets, apis);
  const pacts = pact.length > 0 ? [await pactExchanges(pact, host.cwd)] : [];
  const consumers = [...pacts, ...(await collectionExchanges(collection, host))].map((some) =>
    consumerCalls(some, routes),
  );
  return {
    overrides: await overrideCalls(overrides, routes, host.cwd),
    consumers: consumers.flatMap(({ calls }) => calls),
    warnings: consumers.flatMap(({ warnings }) => warnings),
  };
}
