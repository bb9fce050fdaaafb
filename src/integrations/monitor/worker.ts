// The entry of the thread in which runs and deliveries take place.
import { parentPort, workerData } from 'node:worker_threads';
import { type Outcome, type RunSettings, deliver, openReporters, runAndReport } from '../../app/index.js';
import { loadSettings, runOptions } from '../../config/index.js';
import { type Host, InputError, type Terminal } from '../../core/index.js';
import { readOwnJournal } from '../../journal/index.js';
import type { FromWorker, Task, TaskResult, ToWorker, WorkerSetup } from './thread.js';

const { cwd, env, flags, secrets, terminals } = workerData as WorkerSetup;
const tell = (message: FromWorker): void => parentPort?.postMessage(message);
const terminal = (stream: 'out' | 'err'): Terminal => ({
  ...terminals[stream],
  write: (text) => tell({ stream, text }),
});
const host: Host = { cwd, env, out: terminal('out'), err: terminal('err') };

async function perform({ reportDir, deliverTo }: Task, signal: AbortSignal): Promise<Outcome> {
  const [first, ...others] = await loadSettings(runOptions, flags, host);
  if (deliverTo) {
    // A file that the user has named holds the latest run, which an earlier one must not replace.
    const reporterOptions = Object.fromEntries(
      Object.entries(first.reporterOptions).filter(([name]) => !name.endsWith('.export')),
    );
    const reporters = await openReporters({ ...first, reporters: deliverTo, reporterOptions }, reportDir, host);
    return deliver(readOwnJournal(reportDir), reporters, reportDir);
  }
  const own = (api: RunSettings): RunSettings => ({ ...api, reportDir, secrets: [...api.secrets, ...secrets] });
  return runAndReport([own(first), ...others.map(own)], host, { signal });
}

function explain(error: unknown): TaskResult {
  if (!(error instanceof InputError)) return { problem: { code: 'run-crashed', message: `The run broke: ${error}` } };
  return { problem: { code: error.diagnostics[0]?.code ?? 'usage', message: error.message, isBadInput: true } };
}

let current: AbortController | undefined;
parentPort?.on('message', (message: ToWorker) => {
  if (message === 'stop') return current?.abort();
  current = new AbortController();
  void perform(message, current.signal)
    .then(({ status, links, undelivered }): TaskResult => ({ outcome: { status, links, undelivered } }), explain)
    .then((result) => tell({ result }));
});
