import { type Settings, flagOf } from '../../../config/index.js';
import { type Host, InputError, ServiceError, print } from '../../../core/index.js';
import type { recordDeploymentOptions } from '../options.js';
import { type Revision, requireVersion, revisionOf } from '../revision.js';
import { openCli } from './cli.js';
import { asCredentialsError } from './client.js';
import { requireBroker } from './settings.js';

export interface Deployment {
  pacticipant: string;
  version: string;
  environment: string;
}

export interface RecordedDeployment extends Deployment {
  /** Why it was not recorded. */
  failure?: string;
}

export function deploymentOf(
  { pacticipant, toEnvironment }: { pacticipant?: string; toEnvironment?: string },
  revision: Revision,
): Deployment {
  const required = (name: string, value: string | undefined, hint: string): string => {
    // Pact's command line would read it as a flag.
    if (value?.trim() && !value.startsWith('-')) return value;
    const message = `${flagOf(name)} ${value?.trim() ? 'must not start with a dash' : 'is missing'}`;
    throw new InputError({ code: 'usage', message, hint });
  };
  return {
    pacticipant: required('pacticipant', pacticipant, 'It is the name of your application in its pacts.'),
    environment: required(
      'toEnvironment',
      toEnvironment,
      'It is an environment of the Pact Broker, such as production.',
    ),
    version: required(
      'appVersion',
      requireVersion(revision),
      'It is the version that published or verified the pacts.',
    ),
  };
}

/** Why a call to the broker failed. Throws if the cause is bad input, or is not the broker's. */
export function brokerFailure(error: unknown): string {
  const failure = asCredentialsError(error);
  if (failure instanceof ServiceError) return failure.message;
  throw failure;
}

export async function recordDeployment(
  settings: Settings<typeof recordDeploymentOptions>,
  host: Host,
  signal?: AbortSignal,
): Promise<RecordedDeployment> {
  const cli = openCli(requireBroker(settings, host.env), host, signal);
  const deployment = deploymentOf(settings, await revisionOf(settings, host));
  const { pacticipant, version, environment } = deployment;
  const instance = settings.applicationInstance;
  try {
    const [answer = {}] = await cli([
      'record-deployment',
      // The command puts these into a path as they are, so that `1.2#3` would be recorded as `1.2`.
      `--pacticipant=${encodeURIComponent(pacticipant)}`,
      `--version=${encodeURIComponent(version)}`,
      `--environment=${environment}`,
      ...(instance ? [`--application-instance=${instance}`] : []),
    ]);
    if (Object.keys(answer).length === 0 || answer['currentlyDeployed'] === false) {
      return { ...deployment, failure: 'The Pact Broker did not confirm the deployment' };
    }
  } catch (error) {
    return { ...deployment, failure: brokerFailure(error) };
  }
  print(
    host.out,
    `Recorded ${pacticipant} ${version} as deployed to ${environment}${instance ? ` (${instance})` : ''}`,
  );
  return deployment;
}
