import {
  type Options,
  type Settings,
  newmanOptions,
  reportOptions,
  suiteOptions,
  targetOptions,
  text,
  texts,
  toggle,
} from '../../../config/index.js';
import { breakingOptions, brokerOptions, pactSourceOptions, versionOptions } from '../options.js';

const { api, spec, specHeader, overrides, only } = suiteOptions;
const { bail, timeoutRequest, timeoutScript, insecure } = newmanOptions;
const { sslClientCert, sslClientKey, sslClientPassphrase, sslExtraCaCerts } = newmanOptions;

const { rabbitmqUrl, rabbitmqVhost } = suiteOptions;
// In waybill.yaml it would make every developer's run publish.
const publish = { kind: toggle, scope: 'none', describe: "Publish each pact's verdict to the Pact Broker" } as const;

export const verifyOptions = {
  ...pactSourceOptions,
  ...brokerOptions,
  provider: { kind: texts, scope: 'api', value: 'NAME', describe: 'The provider whose pacts are verified' },
  consumer: { kind: text, value: 'NAME', describe: "Only this consumer's pacts, if not PACT_CONSUMER" },
  selector: { kind: texts, value: 'JSON', describe: 'A consumer version selector, in place of the usual three' },
  pending: { kind: toggle, describe: 'A pact that this branch has never passed does not fail the job' },
  wipSince: { kind: text, value: 'DATE', describe: 'Also verify, as pending, the work in progress since this date' },
  publish: { ...publish, describe: 'Publish the results to the broker; on in CI, unless --no-publish' },
  ...versionOptions,
  ...breakingOptions,
  ...targetOptions,
  api,
  spec: { ...spec, describe: "The service's own OpenAPI document: verify only the interactions for its routes" },
  specHeader,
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
} satisfies Options;

export type VerifySettings = Settings<typeof verifyOptions>;

/** What `waybill report` needs to publish a verdict. */
export const verdictOptions = {
  publish,
  ...brokerOptions,
  ...versionOptions,
} satisfies Options;
