// A client receives the requests of webhooks and callbacks, so they are judged as replies are.
import type { Api, Operation, Webhook } from '../../openapi/index.js';
import { mapSides } from '../difference.js';
import type { Sides } from '../types.js';
import { compareReceived } from './replies.js';
import { type Findings, paired, scopeOf } from './scope.js';

export function compareWebhooks(apis: Sides<Api>, matches: Map<Operation, Operation>, findings: Findings): void {
  const newKeys = new Map([...matches].map(([before, after]) => [before.key, after.key]));
  const kept = { before: new Set(newKeys.keys()), after: new Set(newKeys.values()) };
  // A callback comes and goes with its operation.
  const webhooks = mapSides(apis, (api, side) => (api.webhooks ?? []).filter(({ of }) => !of || kept[side].has(of)));
  const identify = ({ name, url = name, method, of = '' }: Webhook, side: keyof Sides<Api>): string =>
    `${method} ${url} ${side === 'before' ? (newKeys.get(of) ?? '') : of}`;

  for (const { before, after } of paired(webhooks, identify)) {
    const known = (before ?? after) as Webhook;
    const key = known.of ? `callback ${known.name} of ${known.of}` : `webhook ${known.name}`;
    const both = { before: { ...(before ?? known), key }, after: { ...(after ?? known), key } };
    const { at } = scopeOf(both, findings);
    if (before && after) {
      compareReceived(both, at);
      continue;
    }
    const { note, subject } = at({ part: 'operation' }, '');
    const place = subject(mapSides(both, ({ pointer }) => pointer));
    if (before) note('operation-removed', place, 'was removed');
    else note('operation-added', place, 'was added');
  }
}
