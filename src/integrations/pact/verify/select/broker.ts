// Pacts come through waybill's own client: Pact's words a refused login as "no pacts", and hides a refused result.
import { InputError, type Json, type Keys, ServiceError, valueAt } from '../../../../core/index.js';
import type { VerifiedPact } from '../../../../journal/index.js';
import { type BrokerClient, linkOf } from '../../broker/index.js';
import { parsePact } from '../../parse.js';
import type { Pact } from '../../types.js';
import type { PactQuery } from './selectors.js';

/** A pact, with what the broker says of it. */
export interface ChosenPact extends Pick<VerifiedPact, 'tolerated' | 'links'> {
  pact: Pact;
  /** Tells it from another pact of the same consumer. */
  label?: string;
  notices: { when: string; text: string }[];
}

export async function fetchPacts(client: BrokerClient, provider: string, query: PactQuery): Promise<ChosenPact[]> {
  const link = linkOf(await client.get('/'), 'pb:provider-pacts-for-verification', { provider });
  const answer = await client.send('POST', link, query).catch((error) => {
    if (!(error instanceof ServiceError) || ![400, 404].includes(error.status ?? 0)) throw error;
    if (error.status === 400) throw new InputError({ code: 'bad-selector', message: error.message });
    const hint = 'Names are those in the pacts, and a consumer must publish one first.';
    throw new InputError({ code: 'no-pact', message: `The broker knows no provider "${provider}"`, hint });
  });

  const pacts: ChosenPact[] = [];
  for (const entry of listAt(answer, ['_embedded', 'pacts'])) {
    const isPending = (flag: string): boolean => valueAt(entry, ['verificationProperties', flag]) === true;
    const kind = isPending('wip') ? 'work in progress' : isPending('pending') ? 'pending' : undefined;
    pacts.push({
      ...(await fetchPact(client, linkOf(entry, 'self'))),
      label: textAt(entry, ['shortDescription']),
      tolerated: query.includePendingStatus && kind ? `the pact is ${kind}` : undefined,
      notices: listAt(entry, ['verificationProperties', 'notices']).map((notice) => ({
        when: textAt(notice, ['when']) ?? 'before_verification',
        text: textAt(notice, ['text']) ?? '',
      })),
    });
  }
  return pacts;
}

export async function fetchPact(client: BrokerClient, href: string): Promise<ChosenPact> {
  // What follows `metadata` is long, and tells only why the pact was chosen.
  const name = href.replace(/\/\/[^/]*@/, '//').replace(/\/metadata\/.*|\?.*/, '');
  const pact = parsePact(name, await client.getText(href));
  const [results, provider] = ['pb:publish-verification-results', 'pb:provider'].map((relation) =>
    textAt(pact.raw, ['_links', relation, 'href']),
  );
  return { pact, links: results === undefined ? undefined : { results, provider }, notices: [] };
}

function textAt(value: Json, keys: Keys): string | undefined {
  const found = valueAt(value, keys);
  return typeof found === 'string' ? found : undefined;
}

function listAt(value: Json, keys: Keys): Json[] {
  const found = valueAt(value, keys);
  return Array.isArray(found) ? found : [];
}
