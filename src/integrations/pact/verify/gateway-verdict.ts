// `waybill report --publish`: one verdict on a pact that several services verified, or one that the broker missed.
import { resolve } from 'node:path';
import type { Values } from '../../../config/index.js';
import { type Host, InputError, print } from '../../../core/index.js';
import { readJournal } from '../../../journal/index.js';
import { connectBroker, requireBroker } from '../broker/index.js';
import { requireVersion, revisionOf } from '../revision.js';
import type { verdictOptions } from './options.js';
import { type PactVerdict, describeVerdict, settleVerdicts } from './publish.js';

/** Checks that there is a whole verdict on each pact, and gives the call that publishes them. */
export async function prepareVerdicts(
  dirs: string[],
  settings: Values<typeof verdictOptions> & { dryRun?: boolean },
  host: Host,
): Promise<() => Promise<PactVerdict[]>> {
  const journal = readJournal(dirs.map((dir) => resolve(host.cwd, dir)));
  const pacts = journal.suites.flatMap(({ pact }) => (pact?.links ? pact : []));
  if (pacts.length === 0) {
    const hint = 'Name the report folders of `waybill pact verify`. The results of pact files cannot be published.';
    throw new InputError({ code: 'not-published', message: 'These journals hold no pact from a broker', hint });
  }
  const partial = (await settleVerdicts(journal)).filter((verdict) => verdict.partial);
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
  // What was verified, if the services agree on that. Else the gateway has a version of its own.
  const [{ version, branch }] = pacts as [(typeof pacts)[number]];
  const agreed = pacts.every((pact) => pact.version === version && pact.branch === branch) && version !== undefined;
  const known = agreed ? { appVersion: settings.appVersion ?? version, branch: settings.branch ?? branch } : {};
  const revision = await revisionOf({ ...settings, ...known }, host);
  requireVersion(revision);
  return async () => {
    const verdicts = await settleVerdicts(journal, settings.dryRun ? undefined : { client, revision });
    const told = verdicts.filter(({ undelivered }) => !undelivered);
    print(host.out, ...told.map((verdict) => describeVerdict(verdict, revision.version, settings.dryRun)));
    return verdicts;
  };
}
