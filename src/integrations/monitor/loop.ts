import { type Host, print } from '../../core/index.js';
import { type GateSettings, formatDuration } from '../../report/index.js';
import { LONGEST_SEND_MS, type Webhook, alertFor, emptyOutbox } from './alerts/index.js';
import { judgeRun } from './judge.js';
import { redeliver } from './redeliver.js';
import { type Schedule, waitUntil } from './schedule.js';
import type { Folder } from './store/index.js';
import { describeCounts, failingKeys, formatTime } from './summary.js';
import type { Limits, Runner, Task, TimedResult } from './thread.js';
import type { RunRecord, Status } from './types.js';

/** How late the monitor may be before it calls itself stuck. */
const SLACK_MS = 30_000;

export interface WatchParts {
  settings: GateSettings & { reporters: string[]; deadline: string; runs?: number; environmentName?: string };
  schedule: Schedule;
  limits: Limits;
  folder: Folder;
  runner: Runner;
  webhook?: Webhook;
  host: Host;
  signal: AbortSignal;
  warn(message: string): void;
  onRun(run: RunRecord): void;
}

/** The loop of a monitor. It does one thing at a time, so runs cannot overlap. */
export class Watch {
  private nextRunAt?: number;
  private dueBy = Date.now() + SLACK_MS;

  constructor(private readonly parts: WatchParts) {}

  status(): Status {
    const { folder, schedule } = this.parts;
    const { undelivered, outbox } = folder.state;
    const running = folder.runs.at(-1)?.number === folder.state.lastRun ? undefined : folder.state.lastRun;
    return {
      runs: folder.runs,
      schedule: schedule.label,
      nextRunAt: this.nextRunAt,
      dueBy: this.dueBy,
      undeliveredRuns: undelivered.filter(({ run }) => run !== running).length,
      unsentAlerts: outbox.length,
    };
  }

  /** Gives the last run, once the schedule, the number of runs or the signal says stop. */
  async keep(): Promise<RunRecord | undefined> {
    const { settings, schedule, folder, host, signal, warn } = this.parts;
    let last: RunRecord | undefined;
    for (let done = 0; done < (settings.runs ?? Infinity) && !signal.aborted; done++) {
      const due = schedule.next(Date.now(), last?.startedAt);
      if (due === undefined) break;
      if (due - Date.now() > SLACK_MS) print(host.err, `Next run: ${formatTime(due)}`);
      this.nextRunAt = due;
      this.allow(due - Date.now());
      await waitUntil(due, signal);
      this.nextRunAt = undefined;
      if (signal.aborted) break;

      last = await this.runOnce();
      if (!last) break;
      await this.alert(last);
      const say = (line: string): void => print(host.out, line);
      if (!signal.aborted) await redeliver(folder, { perform: (task) => this.perform(task), signal, say, warn });
      await folder.prune();
    }
    return last;
  }

  /** Gives nothing for a run that was interrupted: it says nothing about the server. */
  private async runOnce(): Promise<RunRecord | undefined> {
    const { settings, folder, host, signal, warn, onRun } = this.parts;
    const { state } = folder;
    const startedAt = Date.now();
    const number = ++state.lastRun;
    const reportDir = folder.reportDirOf(number);
    // Listed beforehand, so that a run which is killed is delivered too.
    const waiting = { run: number, reporters: settings.reporters.filter((name) => name !== 'cli'), tries: 0 };
    if (waiting.reporters.length > 0) state.undelivered.push(waiting);
    await folder.save();

    const result = await this.perform({ reportDir });
    const { summary, hasJournal, isFinished } = await judgeRun(reportDir, result, settings, host.cwd);
    if (result.outcome || !hasJournal) {
      const failed = result.outcome?.undelivered ?? [];
      for (const { reporter, message } of failed) warn(`Run ${number}: ${reporter}: ${message} [undelivered]`);
      state.undelivered = state.undelivered.filter((one) => one !== waiting);
      if (failed.length > 0) state.undelivered.push({ ...waiting, reporters: failed.map(({ reporter }) => reporter) });
    }
    if (signal.aborted && !isFinished && !result.overdueAt) return folder.save().then(() => undefined);

    const { problem, failures } = summary;
    const passed = !problem && failures.length === 0;
    const run: RunRecord = { number, startedAt, durationMs: Date.now() - startedAt, passed, ...summary };
    await folder.record(run);
    onRun(run);
    if (problem) {
      const message = problem.isBadInput ? problem.message : `${problem.message} [${problem.code}]`;
      print(host.err, ...`error: ${message}`.split('\n'));
    }
    const verdict = `${passed ? 'passed' : 'failed'} in ${formatDuration(run.durationMs)}: ${describeCounts(run)}`;
    print(host.out, ...(result.outcome?.links ?? []), `${formatTime(startedAt)}  Run ${number} ${verdict}`);
    return run;
  }

  private async alert(run: RunRecord): Promise<void> {
    const { settings, folder, webhook, warn } = this.parts;
    if (!webhook) return folder.save();
    const name = folder.runs.findLast(({ subject }) => subject)?.subject ?? 'waybill monitor';
    const subject = settings.environmentName ? `${name} on ${settings.environmentName}` : name;
    const text = alertFor(run, folder.state.announced, subject);
    if (text) folder.state.outbox.push(text);
    folder.state.announced = failingKeys(run);
    await folder.save();
    await emptyOutbox(webhook, folder, { warn, onSend: () => this.allow(LONGEST_SEND_MS) });
  }

  private perform(task: Task): Promise<TimedResult> {
    const { runner, limits, signal } = this.parts;
    this.allow(limits.deadlineMs + limits.graceMs);
    return runner.perform(task, signal);
  }

  private allow(ms: number): void {
    this.dueBy = Date.now() + ms + SLACK_MS;
  }
}
