import { resolve } from 'node:path';
import { type Settings, checkWritable, groupByReporter, reportOptions, shortPath } from '../config/index.js';
import type { Host } from '../core/index.js';
import { type Journal, type RunLeftover, leftoversOf, locateJournal, readJournal } from '../journal/index.js';
import type { Result, Verdict } from '../model/index.js';
import {
  type Coverage,
  type Gates,
  type ReviewedJournal,
  coverageOf,
  describeBaseline,
  describeCounts,
  describeLoss,
  describeObserved,
  missingTestsOf,
  openGates,
  problemsOf,
  tallyOf,
} from '../report/index.js';
import { type ReportFolder, inReportFolder } from './folder/index.js';
import { type Extras, type Reported, type Reporters, prepareReporters } from './reporters.js';

export type ReportSettings = Settings<Omit<typeof reportOptions, 'reportDir'>>;

export interface Outcome extends Pick<ReviewedJournal, 'baseline' | 'observed' | 'minCoverage'> {
  /** `empty`: no test was sent. `unfinished`: the run was interrupted or killed. */
  status: 'passed' | 'failed' | 'empty' | 'unfinished';
  /** The true verdicts: a known failure counts as failed. */
  counts: Record<Verdict, number>;
  /** Absent without a spec. */
  coverage?: Coverage;
  /** How the run came out, in a few lines. */
  summary: string[];
  /** What the run has changed on the server and not undone. */
  leftovers?: RunLeftover[];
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

/** Checks the report folder, the gates' files and the reporters' settings, and writes nothing. */
export async function openReporters(
  settings: ReportSettings,
  reportDir: string,
  host: Host,
  extras: Extras = {},
): Promise<Reporting> {
  if (!extras.dryRun) await checkWritable(reportDir, 'folder', host.cwd);
  const updateBaseline = settings.updateBaseline && !extras.dryRun;
  if (updateBaseline && settings.baseline) await checkWritable(settings.baseline, 'file', host.cwd);
  const updateObserved = settings.updateObserved && !extras.dryRun;
  if (updateObserved && settings.observed) await checkWritable(settings.observed, 'file', host.cwd);
  const gates = await openGates({ ...settings, updateBaseline, updateObserved }, host.cwd);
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
export async function deliver(plain: Journal, gates: Gates, folder: ReportFolder): Promise<Outcome> {
  const journal = await gates.review(plain);
  const reported = await folder.report(journal);
  return outcomeOf(journal, reported, folder.dir);
}

function outcomeOf(journal: ReviewedJournal, reported: Reported, reportDir: string): Outcome {
  const { counts, baseline, observed, minCoverage, results } = journal;
  const { status, counts: standings } = tallyOf(journal);
  const notes = [describeBaseline(journal) ?? [], describeObserved(journal) ?? []].flat();
  const missing = missingTestsOf(journal).map((loss) => describeLoss(journal, loss));
  const summary = [describeCounts(standings), ...notes, ...problemsOf(journal), ...missing];
  const coverage = coverageOf(journal);
  return {
    status,
    counts,
    summary,
    leftovers: leftoversOf(journal),
    coverage,
    minCoverage,
    baseline,
    observed,
    reportDir,
    ...reported,
    results,
  };
}

export interface ReportRequest<Pact> extends Pick<Extras, 'destinations' | 'dryRun'> {
  dirs: string[];
  /** The folder to report into, if it is not the first of `dirs`. */
  into?: string;
  /** Checks that the journal's verdicts on pacts can be published, and gives the function that does it. */
  prepareVerdicts?(journal: Journal, folder?: ReportFolder): Promise<() => Promise<Pact[]>>;
}

/**
 * Reports again from the journals in `dirs`, and then publishes any verdicts. The `reportDir` of waybill.yaml is not
 * used, as that is where `run` writes.
 */
export async function reportAgain<Pact>(
  { dirs, into, destinations, dryRun, prepareVerdicts }: ReportRequest<Pact>,
  settings: ReportSettings,
  host: Host,
): Promise<Outcome & { pacts: Pact[] }> {
  const sources = dirs.map((dir) => locateJournal(resolve(host.cwd, dir)));
  const target = into ?? shortPath(sources[0] ?? host.cwd, host.cwd);
  const dir = resolve(host.cwd, target);
  const publishesVerdicts = prepareVerdicts !== undefined;
  const extras = { destinations, dryRun, publishesVerdicts, isAgain: true };
  const reporters = await openReporters(settings, target, host, extras);

  async function report(folder?: ReportFolder): Promise<Outcome & { pacts: Pact[] }> {
    const plain = readJournal(sources);
    reporters.checkSuites(plain.suites);
    const publish = await prepareVerdicts?.(plain, folder);
    const journal = await reporters.review(plain);
    const reported = await (folder ?? reporters).report(journal);
    return { ...outcomeOf(journal, reported, dir), pacts: (await publish?.()) ?? [] };
  }

  if (dryRun) return report();
  const delivers = reporters.deliveries.length > 0 || publishesVerdicts;
  return inReportFolder({ dir, reporters, host, sources: delivers ? sources : [] }, report);
}
