import { type Outcome, type ReportSettings, printUndelivered } from '../app/index.js';
import { shortPath } from '../config/index.js';
import { flagOf } from '../config/index.js';
import { type Host, print, shellWord } from '../core/index.js';
import type { PactVerdict } from '../integrations/pact/index.js';
import { describeLeftover } from '../report/index.js';
import type { Ending } from './exit-code.js';

interface Invocation {
  /** The folders of the journals, and the one that was reported into if it is another. */
  dirs: string[];
  into?: string;
  settings: ReportSettings;
  flags: {
    config?: string;
    environment?: string;
    baseline?: string;
    observed?: string;
    minCoverage?: number | string;
    reporterOptions?: object;
    dryRun?: boolean;
  };
  host: Host;
}

/** Prints the last lines of a run or a report, and says how it ended. */
export function conclude(outcome: Outcome, invocation: Invocation): Ending {
  const { status, summary, links, undelivered, leftovers = [] } = outcome;
  const { dirs, flags, host, settings } = invocation;
  const notUndone = leftovers.map((leftover) => `Not undone: ${describeLeftover(leftover)}`);
  if (!settings.reporters.includes('cli')) print(host.out, ...new Set(notUndone), ...summary);
  if (leftovers.some(({ removable }) => removable)) {
    print(host.out, `To remove what is left, run: waybill cleanup ${dirs.map(shellWord).join(' ')}`);
  }
  if (status === 'empty') print(host.err, 'error: No test was sent, so the run cannot pass [nothing-to-run]');
  const unused = Object.keys(flags.reporterOptions ?? {}).filter((name) => !settings.reporters.includes(name));
  for (const name of unused)
    print(host.err, `warning: --reporter-${name}-* had no effect, as -r does not name ${name}`);
  const last = flags.dryRun ? 'Nothing was sent or written.' : `Reports: ${shortPath(outcome.reportDir, host.cwd)}`;
  print(host.out, ...links, last);
  printUndelivered(host.err, undelivered, { dirs, words: settingWords(invocation), ...flags });
  return { failed: status !== 'passed', undelivered: undelivered.length > 0 };
}

/** The flags that a second `waybill report` needs to find the same settings and reach the same verdict. */
function settingWords({ into, flags }: Invocation): string[] {
  const { config, baseline, observed, minCoverage } = flags;
  // A URL holds no setting of a reporter, and may hold a key.
  const environment = /^https?:/i.test(flags.environment ?? '') ? undefined : flags.environment;
  return asFlags({ reportDir: into, config, environment, baseline, observed, minCoverage });
}

type BrokerFlags = Partial<Record<'brokerUrl' | 'appVersion' | 'branch' | 'config', string>>;

/** Names the verdicts that the broker did not take, and the line that sends them again. */
export function withUnpublished(
  ending: Ending,
  verdicts: PactVerdict[],
  { dirs, flags, host }: { dirs: string[]; flags: BrokerFlags; host: Host },
): Ending {
  const lost = verdicts.filter(({ undelivered }) => undelivered);
  if (lost.length === 0) return ending;
  const { config, appVersion, branch } = flags;
  const given = { config, brokerUrl: flags.brokerUrl?.replace(/\/\/[^/]*@/, '//'), appVersion, branch };
  const line = [...dirs, '-r', 'cli', '--publish', ...asFlags(given)].map(shellWord).join(' ');
  for (const { suite, undelivered } of lost) print(host.err, `error: ${suite}: ${undelivered} [undelivered]`);
  print(host.err, '  The results are safe. To publish them, run:', `  waybill report ${line}`);
  return { ...ending, undelivered: true };
}

function asFlags(options: Record<string, string | number | undefined>): string[] {
  return Object.entries(options).flatMap(([name, value]) => (value === undefined ? [] : [flagOf(name), String(value)]));
}
