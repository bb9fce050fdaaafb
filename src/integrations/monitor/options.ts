import { type Options, duration, integer, text } from '../../config/index.js';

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
