import { mkdir } from 'node:fs/promises';
import { resolve } from 'node:path';
import { openReporters } from '../../app/index.js';
import { type Given, type Settings, readBaseUrl, runOptions, writing } from '../../config/index.js';
import { type Host, InputError, parseDuration, print } from '../../core/index.js';
import { createWebhook } from './alerts/index.js';
import { Watch } from './loop.js';
import type { monitorOptions } from './options.js';
import { readSchedule } from './schedule.js';
import { type StatusServer, serveStatus } from './status/index.js';
import { type Folder, type Lock, lockFolder, openFolder } from './store/index.js';
import { createRunner } from './thread.js';
import type { RunRecord } from './types.js';

type AllOptions = typeof runOptions & typeof monitorOptions;
type MonitorSettings = Settings<AllOptions>;

export interface MonitorOutcome {
  last?: RunRecord;
  /** Whether the last run has yet to reach one of its reporters. */
  undelivered: boolean;
}

/**
 * Checks what no later run could mend, and then watches. Each run reads its settings anew, from `flags` and the files.
 * `onStart` gives the signal that stops it, and gets what must be done even if the process ends at once.
 */
export async function monitor(
  apis: [MonitorSettings, ...MonitorSettings[]],
  flags: Given<AllOptions>,
  host: Host,
  onStart: (release: () => void) => AbortSignal,
): Promise<MonitorOutcome> {
  const [settings] = apis;
  const schedule = readSchedule({
    ...settings,
    // A flag beats the other kind of schedule in waybill.yaml.
    ...((flags.every === undefined) !== (flags.cron === undefined) && { every: flags.every, cron: flags.cron }),
  });
  const webhook = settings.webhook === undefined ? undefined : createWebhook(settings.webhook);
  apis.forEach(checkTarget);
  if (settings.updateBaseline) {
    const message = 'A monitor that updates its baseline would never alert.';
    throw new InputError({ code: 'baseline-usage', message, hint: 'Update it with waybill run.' });
  }
  await openReporters(settings, settings.reportDir, host);

  const warn = (message: string): void => print(host.err, `warning: ${message}`);
  const limits = { deadlineMs: parseDuration(settings.deadline) ?? 0, graceMs: parseDuration(settings.grace) ?? 0 };
  const runFlags = Object.fromEntries(Object.entries(flags).filter(([name]) => name in runOptions));
  const runner = createRunner({ flags: runFlags, secrets: webhook?.secrets ?? [] }, limits, host);
  const { lock, folder } = await takeFolder(settings, host, warn);
  let server: StatusServer | undefined;
  try {
    const signal = AbortSignal.any([onStart(lock.release), lock.lost]);
    const onRun = (run: RunRecord): void => server?.countRun(run);
    const watch = new Watch({ settings, schedule, limits, folder, runner, webhook, host, signal, warn, onRun });
    if (settings.port !== undefined) {
      server = await serveStatus(() => watch.status(), settings.host, settings.port);
      print(host.out, `Status page: ${server.url}`);
    }
    print(host.err, `Running ${schedule.label}. History and reports: ${settings.reportDir}`);
    const last = await watch.keep();
    lock.lost.throwIfAborted();
    return { last, undelivered: folder.state.undelivered.some(({ run }) => run === last?.number) };
  } finally {
    server?.close();
    runner.close();
    lock.release();
  }
}

function checkTarget({ spec, collection, tests, workspace, baseUrl, placeOf }: MonitorSettings): void {
  if (spec === undefined && workspace === undefined && !collection?.length && !tests?.length) {
    const hint = 'Pass --spec FILE or --collection FILE, or set "spec" in waybill.yaml.';
    throw new InputError({ code: 'no-source', message: 'There is nothing to monitor', hint });
  }
  if (baseUrl !== undefined && !baseUrl.includes('{{')) readBaseUrl(baseUrl, placeOf('baseUrl'));
}

async function takeFolder(
  { reportDir, keep }: MonitorSettings,
  host: Host,
  warn: (message: string) => void,
): Promise<{ lock: Lock; folder: Folder }> {
  const dir = resolve(host.cwd, reportDir);
  await writing(reportDir, () => mkdir(dir, { recursive: true }));
  const lock = await lockFolder(dir);
  try {
    return { lock, folder: await openFolder(dir, keep, warn) };
  } catch (error) {
    lock.release();
    throw error;
  }
}
