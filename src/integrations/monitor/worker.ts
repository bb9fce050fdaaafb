// The program of the worker thread in which a monitor's runs and deliveries take place.
import { parentPort, workerData } from 'node:worker_threads';
import { createBirpc } from 'birpc';
import {
  type CleanupSettings,
  type Outcome,
  type RunSettings,
  cleanUpFolders,
  deliver,
  inReportFolder,
  openReporters,
  runAndReport,
} from '../../app/index.js';
import { loadSettings, runOptions } from '../../config/index.js';
import { type Host, InputError, type Terminal } from '../../core/index.js';
import { ReportFolderError, readOwnJournal } from '../../journal/index.js';
import type { JobResult, MonitorFunctions, MonitorJob, WorkerFunctions, WorkerSetup } from './thread.js';

const { cwd, env, flags, secrets, terminals } = workerData as WorkerSetup;
const monitor = createBirpc<MonitorFunctions, WorkerFunctions>(
  { perform, stop: () => current?.abort() },
  {
    post: (message) => parentPort?.postMessage(message),
    on: (listener) => parentPort?.on('message', listener),
    eventNames: ['write'],
  },
);
const terminal = (stream: 'out' | 'err'): Terminal => ({
  ...terminals[stream],
  write: (text) => void monitor.write(stream, text),
});
const host: Host = { cwd, env, out: terminal('out'), err: terminal('err') };
let current: AbortController | undefined;

async function perform(job: MonitorJob): Promise<JobResult> {
  current = new AbortController();
  try {
    if (job.cleanUp) return await cleanUp(job, current.signal);
    const { status, links, undelivered } = await runOrDeliver(job, current.signal);
    return { outcome: { status, links, undelivered } };
  } catch (error) {
    if (error instanceof ReportFolderError) {
      const { code, message } = error.diagnostic;
      return { problem: { code, message } };
    }
    if (!(error instanceof InputError)) return { problem: { code: 'run-crashed', message: `The run broke: ${error}` } };
    return { problem: { code: error.diagnostics[0]?.code ?? 'usage', message: error.message, isBadInput: true } };
  }
}

async function cleanUp({ reportDir, cleanUp: limits }: MonitorJob, signal: AbortSignal): Promise<JobResult> {
  const [first, ...others] = await loadSettings(runOptions, flags, host);
  const withSecrets = (api: RunSettings): CleanupSettings => ({
    ...api,
    forget: false,
    secrets: [...api.secrets, ...secrets],
  });
  const request = { dirs: [reportDir], ...limits, signal };
  const { removed, left } = await cleanUpFolders(request, [withSecrets(first), ...others.map(withSecrets)], host);
  return { cleaned: { removed: removed.length, left: left.length } };
}

async function runOrDeliver({ reportDir, deliverTo }: MonitorJob, signal: AbortSignal): Promise<Outcome> {
  const [first, ...others] = await loadSettings(runOptions, flags, host);
  if (deliverTo) {
    // An export file holds the latest run. The late delivery of an earlier run must not overwrite it.
    const reporterOptions = Object.fromEntries(
      Object.entries(first.reporterOptions).filter(([name]) => !name.endsWith('.export')),
    );
    const reporters = await openReporters({ ...first, reporters: deliverTo, reporterOptions }, reportDir, host);
    return inReportFolder({ dir: reportDir, reporters, host }, (folder) =>
      deliver(readOwnJournal(reportDir), reporters, folder),
    );
  }
  const forThisRun = (api: RunSettings): RunSettings => ({ ...api, reportDir, secrets: [...api.secrets, ...secrets] });
  return runAndReport([forThisRun(first), ...others.map(forThisRun)], host, { signal });
}
