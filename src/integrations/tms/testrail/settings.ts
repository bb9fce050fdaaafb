import { type Kind, type ServiceOptions, type Values, textMatching, toggle } from '../../../config/index.js';
import { InputError } from '../../../core/index.js';
import type { Verdict } from '../../../model/index.js';
import type { ReporterContext } from '../../../report/index.js';
import {
  POSITIVE_NUMBER,
  credential,
  jsonObject,
  password,
  plainText,
  positive,
  readFlagsAndVariables,
  retryCount,
  retryPause,
  siteUrl,
  timeLimit,
} from '../options.js';

/** TestRail shows ids with a letter in front: `R12`. */
function idWith(letter: string): Kind<number> {
  const prefix = new RegExp(`^${letter}`, 'i');
  return textMatching(/./, 'a whole number from 1', (written) => {
    const digits = written.replace(prefix, '').trim();
    return POSITIVE_NUMBER.test(digits) ? Number(digits) : undefined;
  });
}

const UNTESTED = 3;
const statusId = textMatching(POSITIVE_NUMBER, 'the id of a status, and no result can have 3 (untested)', (written) =>
  Number(written) === UNTESTED ? undefined : Number(written),
);

export const testRailOptions = {
  domain: {
    kind: siteUrl(/\/index\.php.*/),
    variable: 'TESTRAIL_DOMAIN',
    required: { what: 'an address', hint: 'Set TESTRAIL_DOMAIN, such as acme.testrail.io.' },
  },
  username: credential(plainText, 'TESTRAIL_USERNAME', 'a user', 'Set TESTRAIL_USERNAME to an e-mail address.'),
  apiKey: credential(password, 'TESTRAIL_APIKEY', 'an API key'),
  projectId: { kind: idWith('P'), variable: 'TESTRAIL_PROJECTID', required: { what: 'a project' } },
  suiteId: { kind: idWith('S'), variable: 'TESTRAIL_SUITEID' },
  runId: { kind: idWith('R'), variable: 'TESTRAIL_RUNID' },
  planId: { kind: idWith('R'), variable: 'TESTRAIL_PLANID' },
  milestoneId: { kind: idWith('M'), variable: 'TESTRAIL_MILESTONEID' },
  title: { kind: plainText, variable: 'TESTRAIL_TITLE' },
  includeAll: { kind: toggle, variable: 'TESTRAIL_INCLUDEALL', default: false },
  closeRun: { kind: toggle, variable: 'TESTRAIL_CLOSE_RUN', default: false },
  passedId: { kind: statusId, variable: 'TESTRAIL_PASSED_ID', default: 1 },
  failedId: { kind: statusId, variable: 'TESTRAIL_FAILED_ID', default: 5 },
  erroredId: { kind: statusId, variable: 'TESTRAIL_ERRORED_ID' },
  blockedId: { kind: statusId, variable: 'TESTRAIL_BLOCKED_ID', default: 2 },
  skippedId: { kind: statusId, variable: 'TESTRAIL_SKIPPED_ID', default: 4 },
  createCases: { kind: toggle, variable: 'TESTRAIL_CREATE_CASES', default: true },
  caseFields: { kind: jsonObject, variable: 'TESTRAIL_CASE_FIELDS' },
  resultFields: { kind: jsonObject, variable: 'TESTRAIL_RESULT_FIELDS' },
  attachments: { kind: toggle, variable: 'TESTRAIL_ATTACHMENTS', default: true },
  batchSize: { kind: positive, variable: 'TESTRAIL_BATCH_SIZE', default: 50 },
  timeout: { kind: timeLimit, variable: 'TESTRAIL_TIMEOUT', default: 60_000 },
  retries: { kind: retryCount, variable: 'TESTRAIL_RETRIES' },
  backoff: { kind: retryPause, variable: 'TESTRAIL_RETRY_BACKOFF' },
} satisfies ServiceOptions;

export interface TestRailSettings extends Values<typeof testRailOptions> {
  statuses: Record<Verdict, number>;
}

export function readTestRailSettings(context: ReporterContext): TestRailSettings {
  const { values, problems } = readFlagsAndVariables('TestRail', testRailOptions, context);
  if (problems.length > 0) throw new InputError(...problems);
  const { passedId: passed, failedId: failed, erroredId: errored = failed, blockedId, skippedId } = values;
  return { ...values, statuses: { passed, failed, errored, blocked: blockedId, skipped: skippedId } };
}
