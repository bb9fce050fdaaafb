// The options of the `waybill pact` commands.
import {
  type Options,
  type Settings,
  configOptions,
  integer,
  newmanOptions,
  reportOptions,
  suiteOptions,
  targetOptions,
  text,
  texts,
  toggle,
} from '../../config/index.js';

export const pactOption = {
  kind: texts,
  path: true,
  scope: 'api',
  value: 'PATH',
  describe: 'A pact file, or a folder of them',
} as const;
const pact = pactOption;
// Credentials have no option: a command line is seen by every process, and is logged by CI.
const brokerUrl = { kind: text, value: 'URL', describe: 'The Pact Broker, if not PACT_BROKER_BASE_URL' } as const;
// Not a key of waybill.yaml, where it would stay on after the change has been made.
const breakingChange = { kind: toggle, scope: 'none', describe: 'Declare a planned breaking change' } as const;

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

const { api, spec, specHeader, overlay, overrides, only, rabbitmqUrl, rabbitmqVhost } = suiteOptions;

export const checkOptions = {
  pact,
  provider: { kind: texts, scope: 'api', value: 'NAME', describe: 'Only the pacts with this provider' },
  api,
  spec,
  specHeader,
  overlay,
  ...reportOptions,
} satisfies Options;

const { appVersion, branch, mainBranch, buildUrl } = versionOptions;

export const publishPactsOptions = {
  pact,
  brokerUrl,
  appVersion,
  branch,
  buildUrl,
  ...configOptions,
} satisfies Options;

const deploymentOptions = {
  pacticipant: { kind: text, value: 'NAME', describe: 'Your application, by its name in pacts' },
  toEnvironment: { kind: text, value: 'NAME', describe: 'An environment of the Pact Broker, such as production' },
  brokerUrl,
  appVersion,
  // No `--environment`: users of `pact-broker` would take it for the broker's environment.
  config: configOptions.config,
} satisfies Options;

export const canIDeployOptions = {
  ...deploymentOptions,
  retryWhileUnknown: {
    kind: integer(0, 1000),
    value: 'N',
    describe: 'Ask up to N more times while a verification is missing',
  },
  retryInterval: { kind: integer(0, 600), value: 'SECONDS', default: 10, describe: 'The pause before asking again' },
  breakingChange,
  branch,
  mainBranch,
} satisfies Options;

export const recordDeploymentOptions = {
  ...deploymentOptions,
  applicationInstance: { kind: text, value: 'NAME', describe: 'Which instance, if the environment has several' },
} satisfies Options;

const { bail, timeoutRequest, timeoutScript, maxReplySize, maxStreamTime, sandbox, insecure } = newmanOptions;
const { sslClientCert, sslClientKey, sslClientPassphrase, sslExtraCaCerts } = newmanOptions;

// Not a key of waybill.yaml, where it would make every developer's run publish.
const publish = { kind: toggle, scope: 'none', describe: "Publish each pact's verdict to the Pact Broker" } as const;

export const verifyOptions = {
  pact,
  brokerUrl,
  provider: { kind: texts, scope: 'api', value: 'NAME', describe: 'The provider whose pacts are verified' },
  consumer: { kind: text, value: 'NAME', describe: "Only this consumer's pacts, if not PACT_CONSUMER" },
  selector: { kind: texts, value: 'JSON', describe: 'A consumer version selector, in place of the usual three' },
  pending: { kind: toggle, describe: 'A pact that this branch has never passed does not fail the job' },
  wipSince: { kind: text, value: 'DATE', describe: 'Also verify, as pending, the work in progress since this date' },
  publish: { ...publish, describe: 'Publish the results to the broker; on in CI, unless --no-publish' },
  ...versionOptions,
  breakingChange,
  ...targetOptions,
  api,
  spec: { ...spec, describe: "The service's own OpenAPI document: verify only the interactions for its routes" },
  specHeader,
  overlay,
  only: { ...only, describe: 'Verify only the interactions for these routes, such as "POST /users"' },
  overrides,
  rabbitmqUrl,
  rabbitmqVhost,
  stateUrl: { kind: text, scope: 'api', value: 'URL', describe: 'Sets up the states that have no fixture or handler' },
  handlers: { kind: text, path: true, scope: 'api', value: 'FILE', describe: 'A module of states, messages and hooks' },
  ...reportOptions,
  bail,
  timeoutRequest,
  timeoutScript: { ...timeoutScript, describe: 'How long a handler or a script may run; 0 means no limit' },
  insecure,
  sslClientCert,
  sslClientKey,
  sslClientPassphrase,
  sslExtraCaCerts,
  maxReplySize,
  maxStreamTime,
  sandbox,
} satisfies Options;

export type VerifySettings = Settings<typeof verifyOptions>;

/** What `waybill report` needs to publish a verdict. */
export const verdictOptions = { publish, brokerUrl, ...versionOptions } satisfies Options;
