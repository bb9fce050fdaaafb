import { type Options, suiteOptions, targetOptions, text, toggle } from '../../config/index.js';

export const publishOptions = {
  ...suiteOptions,
  ...targetOptions,
  workspace: { kind: text, value: 'ID|NAME', describe: 'The Postman workspace' },
  monitor: { kind: text, value: 'CRON', describe: 'Keep a Postman monitor on this schedule' },
  timezone: { kind: text, value: 'ZONE', describe: 'The time zone of the schedule, such as Europe/Paris' },
  mock: { kind: toggle, describe: 'Keep a Postman mock server, which is private' },
  mockPublic: { kind: toggle, describe: 'Let anyone call that mock server' },
  dryRun: { kind: toggle, scope: 'none', describe: 'Print what would be sent, and change nothing' },
} satisfies Options;
