import { resolve } from 'node:path';
import { type Outcome, type RunHooks, deliver, inReportFolder, openReporters } from '../../../app/index.js';
import { type Diagnostic, type Host, InputError, print, printWarnings } from '../../../core/index.js';
import { withProgress } from '../../../report/index.js';
import type { VerifySettings } from '../options.js';
import { startVerifier } from './native/index.js';
import { type Verification, prepareVerification } from './prepare.js';
import { type PactVerdict, concludeVerdicts, describeVerdicts, expectVerdicts } from './publish.js';
import { recordVerification } from './record.js';

export interface VerifyOutcome extends Outcome {
  /** One for each pact. */
  pacts: PactVerdict[];
  /** The warnings about the input and the report folder. */
  warnings: Diagnostic[];
}

/** Checks all input, verifies each pact as a suite of one journal, reports, and publishes. */
export async function verifyPacts(
  [settings, ...others]: [VerifySettings, ...VerifySettings[]],
  host: Host,
  hooks: RunHooks = {},
): Promise<VerifyOutcome> {
  if (others.length > 0) {
    const hint = `Choose it with --api: ${[settings, ...others].map(({ apiName }) => apiName).join(', ')}.`;
    throw new InputError({ code: 'usage', message: 'Pacts are verified for one API at a time', hint });
  }
  const reportDir = resolve(host.cwd, settings.reportDir);
  const reporters = await openReporters(settings, settings.reportDir, host, {
    destinations: hooks.destinations,
    specs: [settings],
  });
  const verification = await prepareVerification(settings, host);
  const { secrets, warnings, client, revision, publishes } = verification;
  reporters.checkSuites([{}]);
  printWarnings(host.err, warnings);

  return inReportFolder({ dir: reportDir, reporters, host }, async (folder) => {
    const verifier = await startVerifier(host);
    const progress = withProgress(hooks, settings.reporters, host);
    try {
      hooks.signal?.throwIfAborted();
      const journal = folder.startJournal({ secrets: [...secrets, ...reporters.secrets].filter(Boolean) });
      print(host.out, ...openingLines(verification, !settings.pact?.length));
      await recordVerification(verification, verifier, journal, {
        bail: settings.bail,
        signal: hooks.signal,
        ...progress.events,
      });
    } finally {
      progress.stop();
      verifier.close();
    }

    const journal = folder.readJournal();
    const publish = publishes && client ? expectVerdicts(journal, folder, { client, revision }) : undefined;
    const outcome = await deliver(journal, reporters, folder);
    const pacts = await (publish?.() ?? concludeVerdicts(journal));
    print(host.out, ...closingLines(verification, pacts));
    return { ...outcome, pacts, warnings: [...warnings, ...folder.warnings] };
  });
}

function openingLines({ pacts, breaking, revision }: Verification, isSelected: boolean): string[] {
  const effects = [
    isSelected && `only pacts of the branch "${revision.branch}" are verified, with pending on`,
    revision.isMain && 'on the main branch, failures are reported and do not fail the job',
  ].filter(Boolean);
  const effect = effects.join('; ') || 'off the main branch, that changes nothing for the pacts of --pact';
  return [
    ...(breaking ? [`A breaking change is declared by ${breaking}: ${effect}.`] : []),
    ...pacts.flatMap(({ notices }) => linesOf(notices, 'before_verification')),
  ];
}

function closingLines({ pacts, tasks, publishes, revision, client }: Verification, verdicts: PactVerdict[]): string[] {
  const notices = verdicts.flatMap(({ success, published, partial }, at) =>
    // The broker's notices are about a whole pact, so they are left out if only part of it was verified.
    partial ? [] : linesOf(pacts[at]?.notices ?? [], `after_verification:success_${success}_published_${published}`),
  );
  if (!publishes) return [...notices, ...(client ? ['Nothing was published: that takes --publish, or CI.'] : [])];
  const isShared = tasks.some(({ unclaimed }) => unclaimed);
  return [
    ...notices,
    ...describeVerdicts(verdicts, revision.version),
    ...(isShared ? ['Services that share a pact publish one verdict with: waybill report DIR… --publish'] : []),
  ];
}

function linesOf(notices: Verification['pacts'][number]['notices'], moment: string): string[] {
  return notices.filter(({ when }) => when === moment).flatMap(({ text }) => text.split(/\r?\n/));
}
