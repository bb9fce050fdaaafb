import { Expected, type Kind, type Options, integer, text } from '../../config/index.js';
import { parseDuration } from '../../core/index.js';

/** Node's timers overflow at about 24.8 days. */
const LONGEST_MS = 24 * 86_400_000;

/** A duration stays text, so that it is shown as it was written. It needs a unit: `--every 15` would flood the server. */
const duration: Kind<string> = {
  ...text,
  read(raw) {
    const ms = typeof raw === 'string' && /[a-z]/.test(raw) ? parseDuration(raw) : undefined;
    if (!ms || ms > LONGEST_MS) throw new Expected('a time with its unit, like 30s, 15m or 1h30m, up to 24d');
    return raw;
  },
};

export const monitorOptions = {
  every: { kind: duration, value: 'TIME', describe: 'Run now, and then at this interval: 30s, 15m, 1h' },
  cron: { kind: text, value: 'PATTERN', describe: 'Run at these times, in place of --every' },
  timezone: { kind: text, value: 'ZONE', describe: "The time zone of --cron, if not the machine's" },
  runs: { kind: integer(1), value: 'N', describe: 'Stop after this many runs, and exit as the last one did' },
  deadline: { kind: duration, value: 'TIME', default: '10m', describe: 'Stop and fail a run that takes longer' },
  grace: { kind: duration, value: 'TIME', default: '1m', describe: 'How long a stopped run has for its teardown' },
  keep: { kind: integer(1, 10_000), value: 'N', default: 1000, describe: 'How many runs the history holds' },
  webhook: { kind: text, value: 'URL', describe: 'Gets a message when the failing tests change, and on recovery' },
  port: {
    kind: integer(0, 65_535),
    value: 'N',
    describe: 'Serve a status page, /healthz and /metrics; 0 picks a port',
  },
  host: { kind: text, value: 'ADDRESS', default: '127.0.0.1', describe: 'The address to listen on' },
} satisfies Options;
