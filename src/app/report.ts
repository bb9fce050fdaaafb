import { resolve } from 'node:path';
import { type Settings, checkWritable, groupByReporter, reportOptions } from '../config/index.js';
import type { Host } from '../core/index.js';
import { type Journal, readJournal } from '../journal/index.js';
import type { Result, Verdict } from '../model/index.js';
import {
  type Coverage,
  type Gates,
  type ReviewedJournal,
  coverageOf,
  describeBaseline,
  describeCounts,
  openGates,
  problemsOf,
  tallyOf,
} from '../report/index.js';
import { type Extras, type Reporters, prepareReporters } from './reporters.js';

export type ReportSettings = Settings<Omit<typeof reportOptions, 'reportDir'>>;

export interface Outcome extends Pick<ReviewedJournal, 'baseline' | 'minCoverage'> {
  /** `empty`: no test was sent. `unfinished`: the run was interrupted or killed. */
  status: 'passed' | 'failed' | 'empty' | 'unfinished';
  /** The true verdicts: a known failure counts as failed. */
  counts: Record<Verdict, number>;
  /** Absent without a spec. */
  coverage?: Coverage;
  /** How the run came out, in a few lines. */
  summary: string[];
  /** An absolute path. */
  reportDir: string;
  /** The reports that were written. */
  files: string[];
  /** The runs in test management systems. */
  links: string[];
  /** What did not reach its destination. `report` delivers it later. */
  undelivered: { reporter: string; message: string }[];
  /** Read from the journal on each call. */
  results(): Iterable<Result & { known?: boolean }>;
}

type Reporting = Reporters & Gates;

/** Checks the report folder, the baseline and the reporters' settings, and writes nothing. */
export async function openReporters(
  settings: ReportSettings,
  reportDir: string,
  host: Host,
  extras: Extras = {},
): Promise<Reporting> {
  if (!extras.dryRun) await checkWritable(reportDir, 'folder', host.cwd);
  const updateBaseline = settings.updateBaseline && !extras.dryRun;
  if (updateBaseline && settings.baseline) await checkWritable(settings.baseline, 'file', host.cwd);
  const gates = await openGates({ ...settings, updateBaseline }, host.cwd);
  const reporters = await prepareReporters(namesOf(settings, host), {
    host,
    reportDir: resolve(host.cwd, reportDir),
    reporterOptions: groupByReporter(settings.reporterOptions),
    ...extras,
  });
  return { ...reporters, ...gates };
}

/** waybill.yaml serves laptops and CI alike, so only `-r` itself can leave `github` out of a GitHub Actions job. */
function namesOf({ reporters, placeOf }: ReportSettings, { env }: Host): string[] {
  const isFromFileOrDefault = reporters === reportOptions.reporters.default || placeOf('reporters') !== undefined;
  return env.GITHUB_ACTIONS === 'true' && isFromFileOrDefault ? [...reporters, 'github'] : reporters;
}

/** Applies the baseline and the gates to a journal, and gives it to every reporter. */
export async function deliver(plain: Journal, reporting: Reporting, reportDir: string): Promise<Outcome> {
  const journal = await reporting.review(plain);
  const reported = await reporting.report(journal);
  const { counts, baseline, minCoverage, results } = journal;
  const { status, counts: standings } = tallyOf(journal);
  const summary = [describeCounts(standings), describeBaseline(journal) ?? [], problemsOf(journal)].flat();
  const coverage = coverageOf(journal);
  return { status, counts, summary, coverage, minCoverage, baseline, reportDir, ...reported, results };
}

/**
 * Reports again from the journals in `dirs`, to the folder `into` or else to the first of them. The `reportDir` of
 * waybill.yaml is not used, as that is where `run` writes.
 */
export async function reportAgain(
  dirs: string[],
  settings: ReportSettings,
  host: Host,
  into?: string,
  extras: Extras = {},
): Promise<Outcome> {
  const journal = readJournal(dirs.map((dir) => resolve(host.cwd, dir)));
  const reportDir = into ?? dirs[0] ?? '.';
  const reporters = await openReporters(settings, reportDir, host, { ...extras, isAgain: true });
  reporters.checkSuites(journal.suites);
  return deliver(journal, reporters, resolve(host.cwd, reportDir));
}
