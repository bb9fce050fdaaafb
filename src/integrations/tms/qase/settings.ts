import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import {
  type Kind,
  type Layer,
  type ServiceOption,
  type Values,
  layerOf,
  readServiceOptions,
  readSource,
  textMatching,
  toggle,
} from '../../../config/index.js';
import { InputError, isObject, valueAt } from '../../../core/index.js';
import type { ReporterContext } from '../../../report/index.js';
import {
  commaList,
  credential,
  plainText,
  positive,
  retryCount,
  retryPause,
  serviceVariables,
  statusPairs,
  timeLimit,
  token,
} from '../options.js';

const CONFIG_FILES = ['qase.config.json', '.qaserc'];
const MAX_BATCH = 200;
/** Qase's own reporters know "disabled" too, so a shared file may map it. */
const STATUSES = ['passed', 'failed', 'blocked', 'skipped', 'invalid', 'disabled'];

/** Qase's reporters have had two sets of names. `variable` and `key` are today's. */
interface QaseOption extends ServiceOption {
  /** Its path in the config file. */
  key?: string;
  /** Its variable and its `--reporter-qase-…` flag in version 1 of newman-reporter-qase. */
  classic?: [variable: string, flag: string];
}

function toApiUrl(written: string): string | undefined {
  let url = written.replace(/(\/v[12])?\/*$/, '');
  if (url === 'qase.io') url = 'api.qase.io';
  if (!url.includes('://')) url = /^api[.-]/.test(url) ? `https://${url}` : `https://api-${url}`;
  return /^https?:\/\/[^@?#]+$/i.test(url) && URL.canParse(url) ? url : undefined;
}

/** Is read as the address of the API, without `/v1` or `/v2`. */
const apiHost: Kind<string> = {
  ...textMatching(/./, 'a host such as qase.io, or an http(s) URL without credentials', toApiUrl),
  mayHoldSecret: true,
};

function testops(variable: string, key: string): { variable: string; key: string } {
  return { variable: `QASE_TESTOPS_${variable}`, key: `testops.${key}` };
}

const qaseOptions = {
  mode: {
    kind: textMatching(/^(testops|testops_multi|report|off)$/i, 'testops, report or off', (mode) => mode.toLowerCase()),
    variable: 'QASE_MODE',
    key: 'mode',
  },
  token: {
    ...credential(token, 'QASE_TESTOPS_API_TOKEN', 'an API token'),
    key: 'testops.api.token',
    classic: ['QASE_API_TOKEN', 'apiToken'],
  },
  project: {
    kind: textMatching(/^[\w-]{2,10}$/, '2 to 10 letters or digits'),
    ...testops('PROJECT', 'project'),
    classic: ['QASE_PROJECT_CODE', 'projectCode'],
    required: { what: 'a project code', hint: 'Set QASE_TESTOPS_PROJECT, or testops.project in qase.config.json.' },
  },
  apiUrl: {
    kind: apiHost,
    ...testops('API_HOST', 'api.host'),
    classic: ['QASE_API_BASE_URL', 'basePath'],
    default: 'https://api.qase.io',
  },
  runId: { kind: positive, ...testops('RUN_ID', 'run.id'), classic: ['QASE_RUN_ID', 'runId'] },
  title: { kind: plainText, ...testops('RUN_TITLE', 'run.title'), classic: ['QASE_RUN_NAME', 'runName'] },
  description: {
    kind: plainText,
    ...testops('RUN_DESCRIPTION', 'run.description'),
    classic: ['QASE_RUN_DESCRIPTION', 'runDescription'],
  },
  complete: { kind: toggle, ...testops('RUN_COMPLETE', 'run.complete'), classic: ['QASE_RUN_COMPLETE', 'runComplete'] },
  environmentSlug: {
    kind: textMatching(/^.{1,255}$/, 'a slug of at most 255 characters'),
    variable: 'QASE_ENVIRONMENT',
    key: 'environment',
  },
  environmentId: { kind: positive, classic: ['QASE_ENVIRONMENT_ID', 'environmentId'] },
  rootSuite: {
    kind: plainText,
    variable: 'QASE_ROOT_SUITE',
    key: 'rootSuite',
    classic: ['QASE_ROOT_SUITE_TITLE', 'rootSuiteTitle'],
  },
  debug: { kind: toggle, variable: 'QASE_DEBUG', key: 'debug', classic: ['', 'logging'], default: false },
  statusMapping: {
    kind: statusPairs(STATUSES, 'invalid=failed'),
    variable: 'QASE_STATUS_MAPPING',
    key: 'statusMapping',
    default: [],
  },
  statusFilter: { kind: commaList, ...testops('STATUS_FILTER', 'statusFilter'), default: [] },
  tags: { kind: commaList, ...testops('RUN_TAGS', 'run.tags') },
  planId: { kind: positive, ...testops('PLAN_ID', 'plan.id') },
  batchSize: { kind: positive, ...testops('BATCH_SIZE', 'batch.size'), default: MAX_BATCH },
  defect: { kind: toggle, ...testops('DEFECT', 'defect'), default: false },
  attachments: { kind: toggle, ...testops('UPLOAD_ATTACHMENTS', 'uploadAttachments'), default: true },
  publicLink: { kind: toggle, ...testops('SHOW_PUBLIC_REPORT_LINK', 'showPublicReportLink'), default: false },
  timeout: { kind: timeLimit, ...testops('API_TIMEOUT', 'api.timeout') },
  retries: { kind: retryCount, ...testops('API_RETRIES', 'api.retries') },
  backoff: { kind: retryPause, ...testops('API_RETRY_BACKOFF', 'api.retryBackoff') },
} satisfies Record<string, QaseOption>;

export const QASE_FLAGS = Object.values<QaseOption>(qaseOptions).flatMap(({ classic }) => classic?.[1] ?? []);

export interface QaseSettings extends Omit<Values<typeof qaseOptions>, 'statusMapping'> {
  statusMapping: Map<string, string>;
  /** Where people see the runs. */
  appUrl: string;
}

/** The settings, or undefined if the user has switched delivery off. Throws all that is wrong with them at once. */
export async function readQaseSettings(context: ReporterContext): Promise<QaseSettings | undefined> {
  const { values, problems } = readServiceOptions('Qase', qaseOptions, await readLayers(context), context.dryRun);
  if (values.mode === 'off' || values.mode === 'report') return undefined;
  if (problems.length > 0) throw new InputError(...problems);
  return {
    ...values,
    appUrl: values.apiUrl.replace('//api.', '//app.').replace('//api-', '//'),
    // A run that waybill did not create stays open, since other jobs may still be adding to it.
    complete: values.complete ?? values.runId === undefined,
    statusMapping: new Map(values.statusMapping),
    batchSize: Math.min(values.batchSize, MAX_BATCH),
  };
}

/** From the weakest to the strongest. */
async function readLayers({ host, options: given }: ReporterContext): Promise<Layer[]> {
  const fromFlag = ({ classic: [, flag] = ['', ''] }: QaseOption) => ({
    raw: given[flag],
    label: `--reporter-qase-${flag}`,
  });
  const classicVariables = layerOf<QaseOption>(qaseOptions, ({ kind, classic: [label] = ['', ''] }) => {
    const raw = host.env[label]?.trim();
    // Any value turns a classic switch on. waybill makes an exception for the words that plainly mean off.
    return { raw: raw && kind === toggle ? !/^(false|0|no|off)$/i.test(raw) : raw, label };
  });
  return [
    await readConfigLayer(host.cwd),
    layerOf<QaseOption>(qaseOptions, fromFlag),
    classicVariables,
    serviceVariables(qaseOptions, host),
    // In the classic reporter, this is the one flag that beats its variable.
    layerOf<QaseOption>({ project: qaseOptions.project }, fromFlag),
  ];
}

async function readConfigLayer(cwd: string): Promise<Layer> {
  const name = CONFIG_FILES.find((file) => existsSync(resolve(cwd, file)));
  if (name === undefined) return new Map();
  const { value, placeOf } = await readSource(name, { cwd });
  if (!isObject(value)) {
    const hint = 'Write it like this: { "testops": { "project": "SHOP" } }';
    throw new InputError({ code: 'qase-setting', message: 'This must be an object.', place: { file: name }, hint });
  }
  return layerOf<QaseOption>(qaseOptions, ({ key }) => {
    if (key === undefined) return undefined;
    return { raw: valueAt(value, key.split('.')), label: key, place: placeOf(key.split('.')) };
  });
}
