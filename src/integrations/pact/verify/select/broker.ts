// waybill fetches pacts with its own client. Pact's client reports a refused login as "no pacts", and hides a refused result.
import {
  InputError,
  type Json,
  type JsonObject,
  ServiceError,
  didYouMean,
  isObject,
  tryParseJson,
  valueAt,
} from '../../../../core/index.js';
import type { VerifiedPact } from '../../../../journal/index.js';
import { type BrokerClient, linkOf } from '../../broker/index.js';
import { listAt, textAt } from '../../json.js';
import type { VerifySettings } from '../../options.js';
import { type Pact, parsePact } from '../../parse.js';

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

/** A broker ignores a key that it does not know, which would select other pacts than were meant. */
const KEYS = [
  'mainBranch',
  'matchingBranch',
  'branch',
  'fallbackBranch',
  'tag',
  'fallbackTag',
  'latest',
  'consumer',
  'deployedOrReleased',
  'deployed',
  'released',
  'environment',
];

interface Selection extends Pick<VerifySettings, 'selector' | 'pending' | 'wipSince' | 'consumer'> {
  branch?: string;
  isBreaking: boolean;
}

interface PactQuery {
  consumerVersionSelectors: JsonObject[];
  providerVersionBranch?: string;
  includePendingStatus: boolean;
  includeWipPactsSince?: string;
}

/** What the broker is asked for. */
export function pactQueryOf({ selector, pending, wipSince, consumer, branch, isBreaking }: Selection): PactQuery {
  const matching = { matchingBranch: true };
  const usual: JsonObject[] = [...(branch ? [matching] : []), { mainBranch: true }, { deployedOrReleased: true }];
  const requested = selector?.map(readSelector) ?? usual;
  const since = wipSince === undefined ? undefined : readDate(wipSince);
  const chosen: JsonObject[] = isBreaking ? [matching] : requested;
  const includePendingStatus = isBreaking || !!pending || since !== undefined;
  if (!branch) {
    if (isBreaking) throw needsBranch('A planned breaking change');
    // Without a branch, a pact would stop being pending once any version at all has passed it.
    if (includePendingStatus) throw needsBranch('A pending pact');
    if (chosen.some((one) => one.matchingBranch)) throw needsBranch('"matchingBranch"');
  }
  return {
    consumerVersionSelectors: chosen.map((one) => ({ ...one, ...(consumer && { consumer }) })),
    providerVersionBranch: branch,
    includePendingStatus,
    includeWipPactsSince: isBreaking ? undefined : since,
  };
}

function needsBranch(what: string): InputError {
  const message = `${what} needs the provider's branch, and neither CI nor git names one`;
  return new InputError({ code: 'no-branch', message, hint: 'Give --branch.' });
}

function readSelector(written: string): JsonObject {
  const selector = tryParseJson(written);
  const keys = isObject(selector) ? Object.keys(selector) : [];
  const unknown = keys.find((key) => !KEYS.includes(key));
  if (isObject(selector) && unknown === undefined && keys.some((key) => key !== 'consumer')) return selector;
  throw new InputError({
    code: 'bad-selector',
    message: `--selector ${written} ${unknown === undefined ? 'selects no version' : `has the unknown key "${unknown}"`}`,
    hint: (unknown && didYouMean(unknown, KEYS)) ?? `Write a JSON object, such as '{"environment":"production"}'.`,
  });
}

function readDate(written: string): string {
  const day = /^\d{4}-\d\d-\d\d(?=T|$)/.exec(written)?.[0];
  if (day && !Number.isNaN(Date.parse(written)) && new Date(day).toISOString().startsWith(day)) return written;
  const hint = 'Write it like this: --wip-since 2025-01-31';
  throw new InputError({ code: 'bad-selector', message: `--wip-since "${written}" is not a date`, hint });
}
