import { toText } from '../../../core/index.js';
import type { ReporterContext } from '../../../report/index.js';
import type { Patience } from '../service.js';
import { type Kind, createReader, flag, list, mapping, positive, readPatience, text, token } from '../settings.js';
import { readSources } from './sources.js';

const MAX_BATCH = 200;
/** Qase's own reporters know "disabled" too, so a shared file may map it. */
const STATUSES = ['passed', 'failed', 'blocked', 'skipped', 'invalid', 'disabled'];

export interface Settings extends Patience {
  token: string;
  project: string;
  /** Without `/v1` or `/v2`. */
  apiUrl: string;
  appUrl: string;
  runId?: number;
  title?: string;
  description?: string;
  complete: boolean;
  environmentId?: number;
  environmentSlug?: string;
  planId?: number;
  tags?: string[];
  rootSuite?: string;
  statusMapping: Map<string, string>;
  statusFilter: string[];
  batchSize: number;
  defect: boolean;
  attach: boolean;
  publicLink: boolean;
  debug: boolean;
}

const address: Kind<{ apiUrl: string; appUrl: string }> = {
  wanted: 'a host such as qase.io, or an http(s) URL without credentials',
  isPrivate: true,
  read(value) {
    const given = toText(value)
      .trim()
      .replace(/(\/v[12])?\/*$/, '');
    const bare = given === 'qase.io' ? 'api.qase.io' : /^api[.-]/.test(given) ? given : `api-${given}`;
    const apiUrl = given.includes('://') ? given : `https://${bare}`;
    if (!/^https?:\/\/[^@?#]+$/i.test(apiUrl) || !URL.canParse(apiUrl)) return undefined;
    return { apiUrl, appUrl: apiUrl.replace('//api.', '//app.').replace('//api-', '//') };
  },
};

/** The settings, or undefined if the user has switched delivery off. Throws all that is wrong with them at once. */
export async function readSettings(context: ReporterContext): Promise<Settings | undefined> {
  const reader = createReader(await readSources(context), { service: 'Qase', code: 'qase-setting', ...context });
  const { get, need, credential } = reader;

  const mode = get('mode', text('testops, report or off', /^(testops|testops_multi|report|off)$/i))?.toLowerCase();
  if (mode === 'off' || mode === 'report') return undefined;

  const code = text('2 to 10 letters or digits', /^[\w-]{2,10}$/);
  const runId = get('runId', positive);
  const settings: Settings = {
    token: credential('token', token, 'an API token', 'Set QASE_TESTOPS_API_TOKEN.'),
    project: need(
      'project',
      code,
      'a project code',
      'Set QASE_TESTOPS_PROJECT, or testops.project in qase.config.json.',
    ),
    ...(get('host', address) ?? { apiUrl: 'https://api.qase.io', appUrl: 'https://app.qase.io' }),
    runId,
    title: get('title', text()),
    description: get('description', text()),
    // Whoever made a run completes it: other jobs may still be adding to it.
    complete: get('complete', flag) ?? runId === undefined,
    environmentId: get('environmentId', positive),
    environmentSlug: get('environmentSlug', text('a slug of at most 255 characters', /^.{1,255}$/)),
    planId: get('planId', positive),
    tags: get('tags', list),
    rootSuite: get('rootSuite', text()),
    statusMapping: get('statusMapping', mapping(STATUSES, 'invalid=failed')) ?? new Map(),
    statusFilter: get('statusFilter', list) ?? [],
    batchSize: Math.min(get('batchSize', positive) ?? MAX_BATCH, MAX_BATCH),
    defect: get('defect', flag) ?? false,
    attach: get('attach', flag) ?? true,
    publicLink: get('publicLink', flag) ?? false,
    debug: get('debug', flag) ?? false,
    ...readPatience(reader),
  };
  reader.finish();
  return settings;
}
