// A verdict is taken from the journal, so one run and the merged runs of several services are published alike.
import manifest from '#package' with { type: 'json' };
import type { ReportFolder } from '../../../app/index.js';
import { type Values, flagOf } from '../../../config/index.js';
import { type Host, InputError, ServiceError, count, print } from '../../../core/index.js';
import type { Journal, VerifiedPact } from '../../../journal/index.js';
import { type Result, isFailure } from '../../../model/index.js';
import { describeFinding, failuresOf, headlineOf, whyUnfinished } from '../../../report/index.js';
import { type BrokerClient, connectBroker, linkOf, requireBroker } from '../broker/index.js';
import type { verdictOptions } from '../options.js';
import { type Revision, requireVersion, revisionOf } from '../revision.js';

const BROKER = 'the Pact Broker';

export interface PactVerdict {
  /** The name of its suite. */
  suite: string;
  consumer: string;
  provider: string;
  /** No interaction that was verified has failed, tolerated or not. */
  success: boolean;
  /** Why the verdict covers only part of the pact. Such a verdict is never published. */
  partial?: string;
  published: boolean;
  /** Why the broker does not have it, although it was sent. */
  undelivered?: string;
}

interface Publisher {
  client: BrokerClient;
  revision: Omit<Revision, 'isMain'>;
}

/**
 * Notes in the folder that the verdicts are due, so that a new run there keeps them if this one is killed first. Gives
 * the function that publishes them.
 */
export function expectVerdicts(
  journal: Journal,
  folder: ReportFolder,
  publisher: Publisher,
): () => Promise<PactVerdict[]> {
  const { client, revision } = publisher;
  const given = Object.entries({ brokerUrl: client.url, appVersion: revision.version, branch: revision.branch });
  const flags = given.flatMap(([name, value]) => (value ? `${flagOf(name)}=${value}` : []));
  folder.expect(journal, [{ to: BROKER, args: ['-r', 'cli', '--publish', ...flags] }]);
  return async () => {
    const verdicts = await concludeVerdicts(journal, publisher);
    if (!verdicts.some(({ undelivered }) => undelivered)) folder.settle(journal, BROKER);
    return verdicts;
  };
}

/** Gives the verdict on each pact. With a publisher, it sends the broker each verdict that covers a whole pact. */
export async function concludeVerdicts(journal: Journal, publisher?: Publisher): Promise<PactVerdict[]> {
  const all = [...journal.results()];
  const verdicts: PactVerdict[] = [];
  for (const { name: suite, pact } of journal.suites) {
    if (!pact) continue;
    const results = all.filter((result) => result.suite === suite);
    const judged = results.filter(({ verdict }) => verdict !== 'skipped' && verdict !== 'blocked');
    const lacking = pact.interactions.length - new Set(judged.map(({ order }) => order)).size;
    const gap =
      lacking > 0 ? `${lacking} of ${count(pact.interactions.length, 'interaction')} not verified` : undefined;
    const partial = whyUnfinished(journal) ? 'the run did not finish' : gap;
    const { consumer, provider } = pact;
    const verdict = { suite, consumer, provider, success: !results.some(isFailure), partial, published: false };
    if (!publisher || partial || !pact.links) verdicts.push(verdict);
    else verdicts.push({ ...verdict, ...(await publish(pact, judged, publisher)) });
  }
  return verdicts;
}

async function publish(
  { links, interactions }: VerifiedPact,
  results: Result[],
  { client, revision: { version = '', branch, buildUrl } }: Publisher,
): Promise<Pick<PactVerdict, 'published' | 'undelivered'>> {
  try {
    // Record the provider's branch first. Without it, a pact that has passed would stay pending.
    if (branch && links?.provider) {
      await client.send('PUT', linkOf(await client.get(links.provider), 'pb:branch-version', { branch, version }), {});
    }
    await client.send('POST', links?.results ?? '', {
      success: !results.some(isFailure),
      providerApplicationVersion: version,
      buildUrl,
      verifiedBy: { implementation: 'waybill', version: manifest.version },
      testResults: results.map((result) => ({
        interactionId: interactions[result.order] ?? undefined,
        ...detailsOf(result),
      })),
    });
    return { published: true };
  } catch (error) {
    if (!(error instanceof ServiceError)) throw error;
    return { published: false, undelivered: error.message };
  }
}

function detailsOf(result: Result): object {
  const mismatches = failuresOf(result).map((finding) => ({
    attribute: finding.part,
    identifier: finding.at,
    description: describeFinding(finding),
  }));
  const details = mismatches.length > 0 ? { mismatches } : { exceptions: [{ message: headlineOf(result) }] };
  return { interactionDescription: result.name, success: !isFailure(result), ...(isFailure(result) && details) };
}

/** A line for each verdict, except those that the broker refused: the command reports these as errors. */
export function describeVerdicts(verdicts: PactVerdict[], version = '', isDryRun = false): string[] {
  return verdicts.flatMap(({ suite, success, partial, published, undelivered }) => {
    if (undelivered) return [];
    const verdict = `for ${suite}: version ${version} ${success ? 'passed' : 'failed'}.`;
    if (isDryRun) return `Would publish ${verdict}`;
    return published ? `Published ${verdict}` : `Not published for ${suite}: ${partial ?? 'the pact is from a file'}.`;
  });
}

/**
 * For `waybill report --publish`, which publishes a pact that several services verified, or a verdict that the broker
 * missed. Checks that each verdict covers its whole pact, and gives the function that publishes them. A dry run has
 * no `folder`.
 */
export async function prepareVerdicts(
  journal: Journal,
  folder: ReportFolder | undefined,
  settings: Values<typeof verdictOptions>,
  host: Host,
): Promise<() => Promise<PactVerdict[]>> {
  const pacts = journal.suites.flatMap(({ pact }) => (pact?.links ? pact : []));
  if (pacts.length === 0) {
    const hint = 'Name the report folders of `waybill pact verify`. The results of pact files cannot be published.';
    throw new InputError({ code: 'not-published', message: 'These journals hold no pact from a broker', hint });
  }
  const partial = (await concludeVerdicts(journal)).filter((verdict) => verdict.partial);
  if (partial.length > 0) {
    throw new InputError(
      ...partial.map(({ suite, partial: why }) => ({
        code: 'partial-verdict',
        message: `There is no verdict on the whole pact of ${suite}: ${why}`,
        hint: 'Name the report folders of all services, each from a whole run without a filter.',
      })),
    );
  }

  const client = connectBroker(requireBroker(settings, host.env), host.err);
  // Use the version that all services verified. If they differ, the gateway needs a version of its own.
  const [{ version, branch }] = pacts as [(typeof pacts)[number]];
  const agreed = pacts.every((pact) => pact.version === version && pact.branch === branch) && version !== undefined;
  const known = agreed ? { appVersion: settings.appVersion ?? version, branch: settings.branch ?? branch } : {};
  const revision = await revisionOf({ ...settings, ...known }, host);
  requireVersion(revision);
  const publishAll = folder && expectVerdicts(journal, folder, { client, revision });
  return async () => {
    const verdicts = await (publishAll?.() ?? concludeVerdicts(journal));
    print(host.out, ...describeVerdicts(verdicts, revision.version, !folder));
    return verdicts;
  };
}
