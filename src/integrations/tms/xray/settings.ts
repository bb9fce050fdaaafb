import type { JsonObject } from '../../../core/index.js';
import { VERDICTS, type Verdict } from '../../../model/index.js';
import type { ReporterContext } from '../../../report/index.js';
import type { Patience } from '../service.js';
import * as kinds from '../settings.js';

const CLOUD_URL = 'https://xray.cloud.getxray.app';

/** The variables, by the name of their option. */
export const VARIABLES = {
  flavor: 'XRAY_FLAVOR',
  jiraUrl: 'XRAY_JIRA_URL',
  project: 'XRAY_PROJECT',
  cloudUrl: 'XRAY_CLOUD_URL',
  clientId: 'XRAY_CLIENT_ID',
  clientSecret: 'XRAY_CLIENT_SECRET',
  token: 'XRAY_TOKEN',
  username: 'XRAY_USERNAME',
  password: 'XRAY_PASSWORD',
  execution: 'XRAY_EXECUTION',
  title: 'XRAY_TITLE',
  plan: 'XRAY_PLAN',
  environments: 'XRAY_ENVIRONMENTS',
  version: 'XRAY_VERSION',
  fields: 'XRAY_FIELDS',
  statusMapping: 'XRAY_STATUS_MAPPING',
  createTests: 'XRAY_CREATE_TESTS',
  attachments: 'XRAY_ATTACHMENTS',
  batchSize: 'XRAY_BATCH_SIZE',
  timeout: 'XRAY_TIMEOUT',
  retries: 'XRAY_RETRIES',
  backoff: 'XRAY_RETRY_BACKOFF',
};

export type Access =
  | { isCloud: true; url: string; clientId: string; clientSecret: string; secrets: string[] }
  | { isCloud: false; url: string; authorization: string; secrets: string[] };

export interface Settings {
  access: Access;
  jiraUrl: string;
  project: string;
  execution?: string;
  title?: string;
  plan?: string;
  environments?: string[];
  version?: string;
  /** More fields of a new execution's issue. */
  fields?: JsonObject;
  statuses: Record<Verdict, string>;
  createTests: boolean;
  attach: boolean;
  batchSize: number;
  patience: Patience;
}

type Reader = kinds.Reader<keyof typeof VARIABLES>;

const issueKey = kinds.text('an issue key such as SHOP-12', /^[a-z]\w*-\d+$/i);

export function readSettings(context: ReporterContext): Settings {
  const find = kinds.optionOrVariable('xray', VARIABLES, context);
  const reader = kinds.createReader(find, { service: 'Xray', code: 'xray-setting', ...context });
  const { get, need } = reader;
  const flavors = kinds.text('cloud or server', /^(cloud|server|dc)$/i);
  const flavor: string | undefined = need('flavor', flavors, 'its flavor', 'Set XRAY_FLAVOR to cloud or server.');
  const isCloud = flavor?.toLowerCase() === 'cloud';
  const jiraUrl = need('jiraUrl', kinds.site(), "Jira's address", 'Set XRAY_JIRA_URL.');
  const project = need('project', kinds.text('a project key', /^[a-z]\w*$/i), 'a project key', 'Set XRAY_PROJECT.');
  // Which credentials are missing depends on the flavor.
  if (!flavor) reader.finish();

  const [passed, failed] = isCloud ? ['PASSED', 'FAILED'] : ['PASS', 'FAIL'];
  const mapped = get('statusMapping', kinds.mapping(VERDICTS, 'blocked=ABORTED')) ?? [];
  const settings: Settings = {
    access: isCloud ? cloudAccess(reader) : serverAccess(reader, jiraUrl),
    jiraUrl,
    project: project?.toUpperCase(),
    execution: get('execution', issueKey)?.toUpperCase(),
    title: get('title', kinds.text()),
    plan: get('plan', issueKey)?.toUpperCase(),
    environments: get('environments', kinds.list),
    version: get('version', kinds.text()),
    fields: get('fields', kinds.fields),
    statuses: { passed, failed, errored: failed, blocked: 'TODO', skipped: 'TODO', ...Object.fromEntries(mapped) },
    createTests: get('createTests', kinds.flag) ?? true,
    attach: get('attachments', kinds.flag) ?? true,
    batchSize: get('batchSize', kinds.positive) ?? 50,
    // An import answers only when it is done, and Jira's search lags.
    patience: kinds.readPatience(reader, { timeoutMs: 300_000, backoffMs: 5000 }),
  };
  if (!isCloud && settings.fields && (settings.plan || settings.environments)) {
    const hint = 'Put their custom fields into XRAY_FIELDS.';
    reader.complain('On Server, XRAY_FIELDS does not go with XRAY_PLAN or XRAY_ENVIRONMENTS.', hint);
  }
  reader.finish();
  return settings;
}

function cloudAccess({ get, credential }: Reader): Access {
  const clientId = credential('clientId', kinds.token, 'a client id', 'Set XRAY_CLIENT_ID.');
  const clientSecret = credential('clientSecret', kinds.token, 'a client secret', 'Set XRAY_CLIENT_SECRET.');
  const url = `${get('cloudUrl', kinds.site(/\/api\/v2\/*$/)) ?? CLOUD_URL}/api/v2`;
  return { isCloud: true, url, clientId, clientSecret, secrets: [clientSecret] };
}

function serverAccess({ get, credential }: Reader, url: string): Access {
  const username = get('token', kinds.password) ? undefined : get('username', kinds.text());
  if (username === undefined) {
    const token = credential('token', kinds.token, 'a token', 'Set XRAY_TOKEN, or XRAY_USERNAME and XRAY_PASSWORD.');
    return { isCloud: false, url, authorization: `Bearer ${token}`, secrets: [token] };
  }
  const password = credential('password', kinds.password, 'a password', 'Set XRAY_PASSWORD.');
  const basic = Buffer.from(`${username}:${password}`).toString('base64');
  return { isCloud: false, url, authorization: `Basic ${basic}`, secrets: [basic, password] };
}
