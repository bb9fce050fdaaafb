import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { readSource } from '../../../config/index.js';
import { InputError, isObject, valueAt } from '../../../core/index.js';
import type { ReporterContext } from '../../../report/index.js';
import { type Given, firstGiven } from '../settings.js';

const CONFIG_FILES = ['qase.config.json', '.qaserc'];

interface Spellings {
  variable?: string;
  /** In the config file. */
  key?: string;
  classicVariable?: string;
  option?: string;
}

const spelled = (variable?: string, key?: string, classicVariable?: string, option?: string): Spellings => ({
  variable,
  key,
  classicVariable,
  option,
});

const SPELLINGS = {
  mode: spelled('QASE_MODE', 'mode'),
  token: spelled('QASE_TESTOPS_API_TOKEN', 'testops.api.token', 'QASE_API_TOKEN', 'apiToken'),
  project: spelled('QASE_TESTOPS_PROJECT', 'testops.project', 'QASE_PROJECT_CODE', 'projectCode'),
  host: spelled('QASE_TESTOPS_API_HOST', 'testops.api.host', 'QASE_API_BASE_URL', 'basePath'),
  runId: spelled('QASE_TESTOPS_RUN_ID', 'testops.run.id', 'QASE_RUN_ID', 'runId'),
  title: spelled('QASE_TESTOPS_RUN_TITLE', 'testops.run.title', 'QASE_RUN_NAME', 'runName'),
  description: spelled(
    'QASE_TESTOPS_RUN_DESCRIPTION',
    'testops.run.description',
    'QASE_RUN_DESCRIPTION',
    'runDescription',
  ),
  complete: spelled('QASE_TESTOPS_RUN_COMPLETE', 'testops.run.complete', 'QASE_RUN_COMPLETE', 'runComplete'),
  environmentSlug: spelled('QASE_ENVIRONMENT', 'environment'),
  environmentId: spelled(undefined, undefined, 'QASE_ENVIRONMENT_ID', 'environmentId'),
  rootSuite: spelled('QASE_ROOT_SUITE', 'rootSuite', 'QASE_ROOT_SUITE_TITLE', 'rootSuiteTitle'),
  debug: spelled('QASE_DEBUG', 'debug', undefined, 'logging'),
  statusMapping: spelled('QASE_STATUS_MAPPING', 'statusMapping'),
  statusFilter: spelled('QASE_TESTOPS_STATUS_FILTER', 'testops.statusFilter'),
  tags: spelled('QASE_TESTOPS_RUN_TAGS', 'testops.run.tags'),
  planId: spelled('QASE_TESTOPS_PLAN_ID', 'testops.plan.id'),
  batchSize: spelled('QASE_TESTOPS_BATCH_SIZE', 'testops.batch.size'),
  defect: spelled('QASE_TESTOPS_DEFECT', 'testops.defect'),
  attach: spelled('QASE_TESTOPS_UPLOAD_ATTACHMENTS', 'testops.uploadAttachments'),
  publicLink: spelled('QASE_TESTOPS_SHOW_PUBLIC_REPORT_LINK', 'testops.showPublicReportLink'),
  timeout: spelled('QASE_TESTOPS_API_TIMEOUT', 'testops.api.timeout'),
  retries: spelled('QASE_TESTOPS_API_RETRIES', 'testops.api.retries'),
  backoff: spelled('QASE_TESTOPS_API_RETRY_BACKOFF', 'testops.api.retryBackoff'),
};

export type SettingName = keyof typeof SPELLINGS;

export const OPTIONS = Object.values(SPELLINGS).flatMap(({ option }) => option ?? []);

/** Gives a function that finds a setting: variables beat options, which beat the file. */
export async function readSources({
  host,
  options,
}: ReporterContext): Promise<(name: SettingName) => Given | undefined> {
  const name = CONFIG_FILES.find((file) => existsSync(resolve(host.cwd, file)));
  const file = name === undefined ? undefined : await readSource(name, { cwd: host.cwd });
  if (file && !isObject(file.value)) {
    const hint = 'Write it like this: { "testops": { "project": "SHOP" } }';
    throw new InputError({
      code: 'qase-setting',
      message: 'This must be an object.',
      place: { file: file.name },
      hint,
    });
  }

  return (setting) => {
    const { variable = '', key, classicVariable = '', option = '' } = SPELLINGS[setting];
    const keys = key?.split('.');
    const flag = { value: options[option], from: `--reporter-qase-${option}` };
    return firstGiven([
      // The classic reporter makes this one exception.
      ...(setting === 'project' ? [flag] : []),
      { value: host.env[variable], from: variable },
      { value: host.env[classicVariable], from: classicVariable, isClassic: true },
      flag,
      ...(file && keys ? [{ value: valueAt(file.value, keys), from: keys.join('.'), place: file.placeOf(keys) }] : []),
    ]);
  };
}
