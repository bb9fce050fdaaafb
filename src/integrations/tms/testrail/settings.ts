import type { JsonObject } from '../../../core/index.js';
import type { Verdict } from '../../../model/index.js';
import type { ReporterContext } from '../../../report/index.js';
import type { Patience } from '../service.js';
import * as kinds from '../settings.js';

/** The variables, by the name of their option. */
export const VARIABLES = {
  domain: 'TESTRAIL_DOMAIN',
  username: 'TESTRAIL_USERNAME',
  apiKey: 'TESTRAIL_APIKEY',
  projectId: 'TESTRAIL_PROJECTID',
  suiteId: 'TESTRAIL_SUITEID',
  runId: 'TESTRAIL_RUNID',
  planId: 'TESTRAIL_PLANID',
  milestoneId: 'TESTRAIL_MILESTONEID',
  title: 'TESTRAIL_TITLE',
  includeAll: 'TESTRAIL_INCLUDEALL',
  closeRun: 'TESTRAIL_CLOSE_RUN',
  passedId: 'TESTRAIL_PASSED_ID',
  failedId: 'TESTRAIL_FAILED_ID',
  erroredId: 'TESTRAIL_ERRORED_ID',
  blockedId: 'TESTRAIL_BLOCKED_ID',
  skippedId: 'TESTRAIL_SKIPPED_ID',
  createCases: 'TESTRAIL_CREATE_CASES',
  caseFields: 'TESTRAIL_CASE_FIELDS',
  resultFields: 'TESTRAIL_RESULT_FIELDS',
  attachments: 'TESTRAIL_ATTACHMENTS',
  batchSize: 'TESTRAIL_BATCH_SIZE',
  timeout: 'TESTRAIL_TIMEOUT',
  retries: 'TESTRAIL_RETRIES',
  backoff: 'TESTRAIL_RETRY_BACKOFF',
};

export interface Settings {
  url: string;
  username: string;
  apiKey: string;
  projectId: number;
  suiteId?: number;
  runId?: number;
  planId?: number;
  milestoneId?: number;
  title?: string;
  includeAll: boolean;
  close: boolean;
  statuses: Record<Verdict, number>;
  createCases: boolean;
  caseFields?: JsonObject;
  resultFields?: JsonObject;
  attach: boolean;
  batchSize: number;
  patience: Patience;
}

/** TestRail shows ids with a letter in front: `R12`. */
const id = (letter: string): kinds.Kind<number> => ({
  ...kinds.positive,
  read: (value, given) => kinds.positive.read(`${value}`.trim().replace(new RegExp(`^${letter}`, 'i'), ''), given),
});

const status: kinds.Kind<number> = {
  wanted: 'the id of a status, and no result can have 3 (untested)',
  read: (value, given) => (Number(value) === 3 ? undefined : kinds.positive.read(value, given)),
};

export function readSettings(context: ReporterContext): Settings {
  const find = kinds.optionOrVariable('testrail', VARIABLES, context);
  const reader = kinds.createReader(find, { service: 'TestRail', code: 'testrail-setting', ...context });
  const { get, need, credential } = reader;
  const failed = get('failedId', status) ?? 5;
  const settings: Settings = {
    url: need('domain', kinds.site(/\/index\.php.*/), 'an address', 'Set TESTRAIL_DOMAIN, such as acme.testrail.io.'),
    username: credential('username', kinds.text(), 'a user', 'Set TESTRAIL_USERNAME to an e-mail address.'),
    apiKey: credential('apiKey', kinds.password, 'an API key', 'Set TESTRAIL_APIKEY.'),
    projectId: need('projectId', id('P'), 'a project', 'Set TESTRAIL_PROJECTID.'),
    suiteId: get('suiteId', id('S')),
    runId: get('runId', id('R')),
    planId: get('planId', id('R')),
    milestoneId: get('milestoneId', id('M')),
    title: get('title', kinds.text()),
    includeAll: get('includeAll', kinds.flag) ?? false,
    close: get('closeRun', kinds.flag) ?? false,
    statuses: {
      passed: get('passedId', status) ?? 1,
      failed,
      errored: get('erroredId', status) ?? failed,
      blocked: get('blockedId', status) ?? 2,
      skipped: get('skippedId', status) ?? 4,
    },
    createCases: get('createCases', kinds.flag) ?? true,
    caseFields: get('caseFields', kinds.fields),
    resultFields: get('resultFields', kinds.fields),
    attach: get('attachments', kinds.flag) ?? true,
    batchSize: get('batchSize', kinds.positive) ?? 50,
    patience: kinds.readPatience(reader, { timeoutMs: 60_000 }),
  };
  reader.finish();
  return settings;
}
