import { isAbsolute, relative } from 'node:path';
import { type Outcome, type ReportSettings, printUndelivered } from '../app/index.js';
import { flagOf } from '../config/index.js';
import { type Host, print } from '../core/index.js';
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
    minCoverage?: number | string;
    reporterOptions?: object;
    dryRun?: boolean;
  };
  host: Host;
}

/** The last lines of a run or a report, and how it ended. */
export function conclude(outcome: Outcome, invocation: Invocation): Ending {
  const { status, summary, links, undelivered } = outcome;
  const { host, settings } = invocation;
  if (!settings.reporters.includes('cli')) print(host.out, ...summary);
  if (status === 'empty') print(host.err, 'error: No test was sent, so the run cannot pass [nothing-to-run]');
  const idle = Object.keys(invocation.flags.reporterOptions ?? {}).filter((name) => !settings.reporters.includes(name));
  for (const name of idle) print(host.err, `warning: --reporter-${name}-* had no effect, as -r does not name ${name}`);
  const { dirs, flags } = invocation;
  const last = flags.dryRun ? 'Nothing was sent or written.' : `Reports: ${shortPath(outcome.reportDir, host.cwd)}`;
  print(host.out, ...links, last);
  printUndelivered(host.err, undelivered, { dirs, words: settingWords(invocation), ...flags });
  return { failed: status !== 'passed', undelivered: undelivered.length > 0 };
}

function shortPath(path: string, cwd: string): string {
  const short = relative(cwd, path) || '.';
  return short.startsWith('..') || isAbsolute(short) ? path : short;
}

/** The flags, beside their own, that the reporters' settings and the verdict came from. */
function settingWords({ into, flags }: Invocation): string[] {
  const { config, baseline, minCoverage } = flags;
  // A URL holds no setting of a reporter, and may hold a key.
  const environment = /^https?:/i.test(flags.environment ?? '') ? undefined : flags.environment;
  const named = Object.entries({ reportDir: into, config, environment, baseline, minCoverage });
  return named.flatMap(([name, value]) => (value === undefined ? [] : [flagOf(name), String(value)]));
}
