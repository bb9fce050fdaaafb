import { resolve } from 'node:path';
import { openReporters } from '../../app/index.js';
import { type Given, type Settings, readBaseUrl, runOptions } from '../../config/index.js';
import { type Host, InputError, mayHoldVariable, parseDuration, print } from '../../core/index.js';
import { lockFolder } from '../../journal/index.js';
import { MonitorLoop } from './loop.js';
import type { monitorOptions } from './options.js';
import { readSchedule } from './schedule.js';
import { type StatusServer, serveStatus } from './status/index.js';
import { openStore } from './store.js';
import { JobThread } from './thread.js';
import type { RunRecord } from './types.js';
import { createWebhook } from './webhook.js';

type AllOptions = typeof runOptions & typeof monitorOptions;
type MonitorSettings = Settings<AllOptions>;

interface MonitorOutcome {
  last?: RunRecord;
  /** Whether the last run has yet to reach one of its reporters. */
  undelivered: boolean;
}

/**
 * Checks the input that no later run could correct, and then runs on the schedule. Each run reads its settings again,
 * from `flags` and the files. `onStart` returns the signal that stops the monitor. It is given `release`, which must be
 * called even if the process is ended at once.
 */
export async function monitor(
  apis: [MonitorSettings, ...MonitorSettings[]],
  flags: Given<AllOptions>,
  host: Host,
  onStart: (release: () => void) => AbortSignal,
): Promise<MonitorOutcome> {
  const [settings] = apis;
  // `--every` replaces a `cron` in waybill.yaml, and `--cron` an `every`.
  const { every, cron } = (flags.every ?? flags.cron) === undefined ? settings : flags;
  const schedule = readSchedule({ ...settings, every, cron });
  const webhook = settings.webhook === undefined ? undefined : createWebhook(settings.webhook);
  apis.forEach(checkTarget);
  if (settings.updateBaseline) {
    const message = 'A monitor that updates its baseline would never alert.';
    throw new InputError({ code: 'baseline-usage', message, hint: 'Update it with waybill run.' });
  }
  if (settings.updateObserved) {
    const message = 'A monitor that updates its --observed file would accept every loss.';
    throw new InputError({ code: 'observed-usage', message, hint: 'Update it with waybill run.' });
  }
  await openReporters(settings, settings.reportDir, host);

  const warn = (message: string): void => print(host.err, `warning: ${message}`);
  const limits = { deadlineMs: parseDuration(settings.deadline) ?? 0, graceMs: parseDuration(settings.grace) ?? 0 };
  const runFlags = Object.fromEntries(Object.entries(flags).filter(([name]) => name in runOptions));
  const thread = new JobThread({ flags: runFlags, secrets: webhook?.secrets ?? [] }, limits, host);
  const dir = resolve(host.cwd, settings.reportDir);
  const lock = await lockFolder(dir, 'monitor');
  let server: StatusServer | undefined;
  try {
    const store = await openStore(dir, settings.keep, warn);
    const signal = AbortSignal.any([onStart(lock.release), lock.lost]);
    const onRun = (run: RunRecord): void => server?.countRun(run);
    const loop = new MonitorLoop({ settings, schedule, store, thread, webhook, host, signal, warn, onRun });
    if (settings.port !== undefined) {
      server = await serveStatus(() => loop.status(), settings.host, settings.port);
      print(host.out, `Status page: ${server.url}`);
    }
    print(host.err, `Running ${schedule.label}. History and reports: ${settings.reportDir}`);
    const last = await loop.run();
    lock.lost.throwIfAborted();
    return { last, undelivered: store.state.undelivered.some(({ run }) => run === last?.number) };
  } finally {
    server?.close();
    thread.close();
    lock.release();
  }
}

function checkTarget({ spec, collection, tests, workspace, baseUrl, placeOf }: MonitorSettings): void {
  if (spec === undefined && workspace === undefined && !collection?.length && !tests?.length) {
    const hint = 'Pass --spec FILE or --collection FILE, or set "spec" in waybill.yaml.';
    throw new InputError({ code: 'no-source', message: 'There is nothing to monitor', hint });
  }
  if (baseUrl !== undefined && !mayHoldVariable(baseUrl)) readBaseUrl(baseUrl, placeOf('baseUrl'));
}
