// The options that several `waybill pact` commands share.
import { type Options, text, texts, toggle } from '../../config/index.js';

export const pactSourceOptions = {
  pact: { kind: texts, path: true, scope: 'api', value: 'PATH', describe: 'A pact file, or a folder of them' },
} satisfies Options;

/** Credentials have no option: a command line is seen by every process, and is logged by CI. */
export const brokerOptions = {
  brokerUrl: { kind: text, value: 'URL', describe: 'The Pact Broker, if not PACT_BROKER_BASE_URL' },
} satisfies Options;

export const versionOptions = {
  appVersion: { kind: text, value: 'VERSION', describe: 'The version of your application, if not the commit' },
  branch: {
    kind: text,
    value: 'NAME',
    describe: 'The branch of your application, if not the one that CI or git names',
  },
  mainBranch: { kind: text, value: 'NAME', describe: "Your main branch, if not CI's default branch, main or master" },
  buildUrl: { kind: text, value: 'URL', describe: 'The build that the broker links to, if not the one that CI names' },
} satisfies Options;

export const breakingOptions = {
  // In waybill.yaml it would outlive the change.
  breakingChange: { kind: toggle, scope: 'none', describe: 'Declare a planned breaking change' },
} satisfies Options;
