// waybill fetches pacts with its own client. Pact's client reports a refused login as "no pacts", and hides a refused result.
import { InputError, type Json, ServiceError, valueAt } from '../../../../core/index.js';
import type { VerifiedPact } from '../../../../journal/index.js';
import { type BrokerClient, linkOf } from '../../broker/index.js';
import { listAt, textAt } from '../../json.js';
import { parsePact } from '../../parse.js';
import type { Pact } from '../../types.js';
import type { PactQuery } from './selectors.js';

/** A pact, with what the broker says of it. */
export interface ChosenPact extends Pick<VerifiedPact, 'tolerated' | 'links'> {
  pact: Pact;
  /** Distinguishes it from other pacts of the same consumer. */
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
  for (const listed of listAt(answer, '_embedded.pacts')) {
    pacts.push({
      ...(await fetchPact(client, linkOf(listed, 'self'))),
      label: textAt(listed, 'shortDescription'),
      tolerated: query.includePendingStatus ? whyPending(listed) : undefined,
      notices: listAt(listed, 'verificationProperties.notices').map((notice) => ({
        when: textAt(notice, 'when') ?? 'before_verification',
        text: textAt(notice, 'text') ?? '',
      })),
    });
  }
  return pacts;
}

function whyPending(listed: Json): string | undefined {
  if (valueAt(listed, ['verificationProperties', 'wip']) === true) return 'the pact is work in progress';
  return valueAt(listed, ['verificationProperties', 'pending']) === true ? 'the pact is pending' : undefined;
}

export async function fetchPact(client: BrokerClient, href: string): Promise<ChosenPact> {
  // What follows `metadata` is long, and tells only why the pact was chosen.
  const name = href.replace(/\/\/[^/]*@/, '//').replace(/\/metadata\/.*|\?.*/, '');
  const pact = parsePact(name, await client.getText(href));
  const results = textAt(pact.raw, '_links.pb:publish-verification-results.href');
  const provider = textAt(pact.raw, '_links.pb:provider.href');
  return { pact, links: results === undefined ? undefined : { results, provider }, notices: [] };
}
