import { type Host, print } from '../../core/index.js';
import { type GateSettings, formatDuration } from '../../report/index.js';
import { alertFor } from './alert.js';
import { judgeRun } from './judge.js';
import { redeliver } from './redeliver.js';
import { type Schedule, waitUntil } from './schedule.js';
import type { MonitorStore } from './store.js';
import { describeFailing, failingKeys, formatTime } from './summary.js';
import type { JobResult, JobThread, MonitorJob } from './thread.js';
import { tidyUp } from './tidy.js';
import type { RunRecord, Status } from './types.js';
import { LONGEST_SEND_MS, type Webhook, emptyOutbox } from './webhook.js';

/** How late the monitor may be before /healthz reports it as stuck. */
const TOLERANCE_MS = 30_000;

interface LoopParts {
  settings: GateSettings & { reporters: string[]; deadline: string; runs?: number; environmentName?: string };
  schedule: Schedule;
  store: MonitorStore;
  thread: JobThread;
  webhook?: Webhook;
  host: Host;
  signal: AbortSignal;
  warn(message: string): void;
  onRun(run: RunRecord): void;
}

/** The loop of a monitor. It does one thing at a time, so runs cannot overlap. */
export class MonitorLoop {
  private nextRunAt?: number;
  private dueBy = Date.now() + TOLERANCE_MS;

  constructor(private readonly parts: LoopParts) {}

  status(): Status {
    const { store, schedule } = this.parts;
    const { undelivered, outbox } = store.state;
    const running = store.runs.at(-1)?.number === store.state.lastRun ? undefined : store.state.lastRun;
    return {
      runs: store.runs,
      schedule: schedule.label,
      nextRunAt: this.nextRunAt,
      dueBy: this.dueBy,
      undeliveredRuns: undelivered.filter(({ run }) => run !== running).length,
      unsentAlerts: outbox.length,
    };
  }

  /** Runs until the schedule ends, `--runs` is reached or the signal aborts. Returns the last run. */
  async run(): Promise<RunRecord | undefined> {
    const { settings, schedule, store, host, signal, warn } = this.parts;
    const say = (line: string): void => print(host.out, line);
    const context = { perform: (job: MonitorJob) => this.perform(job), signal, say, warn };
    await tidyUp(store, context);
    let last: RunRecord | undefined;
    for (let done = 0; done < (settings.runs ?? Infinity) && !signal.aborted; done++) {
      const due = schedule.next(Date.now(), last?.startedAt);
      if (due === undefined) break;
      if (due - Date.now() > TOLERANCE_MS) print(host.err, `Next run: ${formatTime(due)}`);
      this.nextRunAt = due;
      this.expectProgressWithin(due - Date.now());
      await waitUntil(due, signal);
      this.nextRunAt = undefined;
      if (signal.aborted) break;

      last = await this.runOnce();
      if (!last) break;
      await this.alert(last);
      if (!signal.aborted) await tidyUp(store, context);
      if (!signal.aborted) await redeliver(store, context);
      await store.prune();
    }
    return last;
  }

  /** Returns nothing if the run was interrupted, since such a run says nothing about the server. */
  private async runOnce(): Promise<RunRecord | undefined> {
    const { settings, store, host, signal, warn, onRun } = this.parts;
    const { state } = store;
    const startedAt = Date.now();
    state.lastRun += 1;
    const number = state.lastRun;
    const reportDir = store.reportDirOf(number);
    // The run is saved as undelivered before it starts, so that it is delivered even if the monitor is killed.
    const waiting = { run: number, reporters: settings.reporters.filter((name) => name !== 'cli'), tries: 0 };
    if (waiting.reporters.length > 0) state.undelivered.push(waiting);
    await store.save();

    const result = await this.perform({ reportDir });
    const { summary, hasJournal, isFinished } = await judgeRun(reportDir, result, settings, host.cwd);
    if (result.outcome || !hasJournal) {
      const failed = result.outcome?.undelivered ?? [];
      for (const { reporter, message } of failed) warn(`Run ${number}: ${reporter}: ${message} [undelivered]`);
      state.undelivered = state.undelivered.filter((one) => one !== waiting);
      if (failed.length > 0) state.undelivered.push({ ...waiting, reporters: failed.map(({ reporter }) => reporter) });
    }
    if (signal.aborted && !isFinished && !result.overdueAt) {
      await store.save();
      return undefined;
    }

    const { problem, failures } = summary;
    const passed = !problem && failures.length === 0;
    const run: RunRecord = { number, startedAt, durationMs: Date.now() - startedAt, passed, ...summary };
    await store.record(run);
    onRun(run);
    if (problem) {
      const message = problem.isBadInput ? problem.message : `${problem.message} [${problem.code}]`;
      print(host.err, ...`error: ${message}`.split('\n'));
    }
    const verdict = `${passed ? 'passed' : 'failed'} in ${formatDuration(run.durationMs)}: ${describeFailing(run)}`;
    print(host.out, ...(result.outcome?.links ?? []), `${formatTime(startedAt)}  Run ${number} ${verdict}`);
    return run;
  }

  private async alert(run: RunRecord): Promise<void> {
    const { settings, store, webhook, warn } = this.parts;
    if (!webhook) return store.save();
    const name = store.runs.findLast(({ subject }) => subject)?.subject ?? 'waybill monitor';
    const subject = settings.environmentName ? `${name} on ${settings.environmentName}` : name;
    const text = alertFor(run, store.state.announced, subject);
    if (text) store.state.outbox.push(text);
    store.state.announced = failingKeys(run);
    await store.save();
    await emptyOutbox(webhook, store, { warn, onSend: () => this.expectProgressWithin(LONGEST_SEND_MS) });
  }

  private perform(job: MonitorJob): Promise<JobResult> {
    const { thread, signal } = this.parts;
    this.expectProgressWithin(thread.limits.deadlineMs + thread.limits.graceMs);
    return thread.perform(job, signal);
  }

  private expectProgressWithin(ms: number): void {
    this.dueBy = Date.now() + ms + TOLERANCE_MS;
  }
}
