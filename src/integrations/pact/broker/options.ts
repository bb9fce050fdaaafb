import { type Options, configOptions, integer, text } from '../../../config/index.js';
import { breakingOptions, brokerOptions, pactSourceOptions, versionOptions } from '../options.js';

const { appVersion, branch, mainBranch, buildUrl } = versionOptions;

export const publishPactsOptions = {
  ...pactSourceOptions,
  ...brokerOptions,
  appVersion,
  branch,
  buildUrl,
  ...configOptions,
} satisfies Options;

const deploymentOptions = {
  pacticipant: { kind: text, value: 'NAME', describe: 'Your application, by its name in pacts' },
  toEnvironment: { kind: text, value: 'NAME', describe: 'An environment of the Pact Broker, such as production' },
  ...brokerOptions,
  appVersion,
  // Not `--environment`, which those who know `pact-broker` would take for the broker's.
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
  ...breakingOptions,
  branch,
  mainBranch,
} satisfies Options;

export const recordDeploymentOptions = {
  ...deploymentOptions,
  applicationInstance: { kind: text, value: 'NAME', describe: 'Which instance, if the environment has several' },
} satisfies Options;
