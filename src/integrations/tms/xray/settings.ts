import { type ServiceOptions, type Values, textMatching, toggle } from '../../../config/index.js';
import { InputError } from '../../../core/index.js';
import { VERDICTS, type Verdict } from '../../../model/index.js';
import type { ReporterContext } from '../../../report/index.js';
import {
  commaList,
  credential,
  jsonObject,
  password,
  plainText,
  positive,
  readFlagsAndVariables,
  retryCount,
  retryPause,
  siteUrl,
  statusPairs,
  timeLimit,
  token,
} from '../options.js';

type Earlier = Record<string, unknown>;

const onCloud = ({ flavor }: Earlier): boolean => flavor === 'cloud';
const onServer = ({ flavor }: Earlier): boolean => flavor === 'server' || flavor === 'dc';
const upperCase = (key: string): string => key.toUpperCase();
const issueKey = textMatching(/^[a-z]\w*-\d+$/i, 'an issue key such as SHOP-12', upperCase);

export const xrayOptions = {
  flavor: {
    kind: textMatching(/^(cloud|server|dc)$/i, 'cloud or server', (flavor) => flavor.toLowerCase()),
    variable: 'XRAY_FLAVOR',
    required: { what: 'its flavor', hint: 'Set XRAY_FLAVOR to cloud or server.' },
  },
  jiraUrl: { kind: siteUrl(), variable: 'XRAY_JIRA_URL', required: { what: "Jira's address" } },
  project: {
    kind: textMatching(/^[a-z]\w*$/i, 'a project key', upperCase),
    variable: 'XRAY_PROJECT',
    required: { what: 'a project key' },
  },
  cloudUrl: {
    kind: siteUrl(/\/api\/v2\/*$/),
    variable: 'XRAY_CLOUD_URL',
    default: 'https://xray.cloud.getxray.app',
    isUsed: onCloud,
  },
  clientId: { ...credential(token, 'XRAY_CLIENT_ID', 'a client id'), isUsed: onCloud },
  clientSecret: { ...credential(token, 'XRAY_CLIENT_SECRET', 'a client secret'), isUsed: onCloud },
  token: {
    kind: token,
    variable: 'XRAY_TOKEN',
    default: '',
    isUsed: onServer,
    required: {
      what: 'a token',
      hint: 'Set XRAY_TOKEN, or XRAY_USERNAME and XRAY_PASSWORD.',
      isCredential: true,
      unless: ({ username }) => username !== undefined,
    },
  },
  username: {
    kind: plainText,
    variable: 'XRAY_USERNAME',
    isUsed: (earlier) => onServer(earlier) && earlier.token === '',
  },
  password: {
    ...credential(password, 'XRAY_PASSWORD', 'a password'),
    isUsed: ({ username }) => username !== undefined,
  },
  execution: { kind: issueKey, variable: 'XRAY_EXECUTION' },
  title: { kind: plainText, variable: 'XRAY_TITLE' },
  plan: { kind: issueKey, variable: 'XRAY_PLAN' },
  environments: { kind: commaList, variable: 'XRAY_ENVIRONMENTS' },
  version: { kind: plainText, variable: 'XRAY_VERSION' },
  fields: { kind: jsonObject, variable: 'XRAY_FIELDS' },
  statusMapping: { kind: statusPairs(VERDICTS, 'blocked=ABORTED'), variable: 'XRAY_STATUS_MAPPING', default: [] },
  createTests: { kind: toggle, variable: 'XRAY_CREATE_TESTS', default: true },
  attachments: { kind: toggle, variable: 'XRAY_ATTACHMENTS', default: true },
  batchSize: { kind: positive, variable: 'XRAY_BATCH_SIZE', default: 50 },
  // An import answers only when it is done.
  timeout: { kind: timeLimit, variable: 'XRAY_TIMEOUT', default: 300_000 },
  retries: { kind: retryCount, variable: 'XRAY_RETRIES' },
  // Jira's search takes some seconds to find a new execution.
  backoff: { kind: retryPause, variable: 'XRAY_RETRY_BACKOFF', default: 5000 },
} satisfies ServiceOptions;

export interface XraySettings extends Values<typeof xrayOptions> {
  isCloud: boolean;
  statuses: Record<Verdict, string>;
}

export function readXraySettings(context: ReporterContext): XraySettings {
  const { values, problems } = readFlagsAndVariables('Xray', xrayOptions, context);
  if (onServer(values) && values.fields && (values.plan || values.environments)) {
    const message = 'On Server, XRAY_FIELDS does not go with XRAY_PLAN or XRAY_ENVIRONMENTS.';
    problems.push({ code: 'xray-setting', message, hint: 'Put their custom fields into XRAY_FIELDS.' });
  }
  if (problems.length > 0) throw new InputError(...problems);

  const isCloud = onCloud(values);
  const [passed, failed] = isCloud ? ['PASSED', 'FAILED'] : ['PASS', 'FAIL'];
  const usual = { passed, failed, errored: failed, blocked: 'TODO', skipped: 'TODO' };
  return { ...values, isCloud, statuses: { ...usual, ...Object.fromEntries(values.statusMapping) } };
}
