import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Settings } from '../../../config/index.js';
import {
  type Host,
  ServiceError,
  count,
  isObject,
  print,
  printDiagnostic,
  toText,
  valueAt,
} from '../../../core/index.js';
import { readPacts } from '../files.js';
import { listAt } from '../json.js';
import type { publishPactsOptions } from '../options.js';
import type { Pact } from '../parse.js';
import { requireVersion, revisionOf } from '../revision.js';
import { type BrokerCli, openCli } from './cli.js';
import { asCredentialsError } from './client.js';
import { byPair } from './pairs.js';
import { requireBroker } from './settings.js';

export interface PublishedPacts {
  version: string;
  branch?: string;
  /** One for each consumer and provider: their files become one pact. */
  pacts: { consumer: string; provider: string; files: string[]; notices: string[]; failure?: string }[];
}

/** Tries every pact, even after one has failed. */
export async function publishPacts(
  settings: Settings<typeof publishPactsOptions>,
  host: Host,
  signal?: AbortSignal,
): Promise<PublishedPacts> {
  const broker = requireBroker(settings, host.env);
  const cli = openCli(broker, host, signal);
  const groups = byPair(await readPacts(settings.pact, host.cwd));
  const revision = await revisionOf(settings, host);
  const version = requireVersion(revision);
  const { branch, buildUrl } = revision;
  if (!branch) {
    const message = 'No branch is known, so providers that select by branch will not get these pacts';
    printDiagnostic(host.err, 'warning', { code: 'no-branch', message, hint: 'Give --branch.' });
  }
  const flags = Object.entries({ 'consumer-app-version': version, branch, 'build-url': buildUrl }).flatMap(
    ([flag, value]) => (value ? `--${flag}=${value}` : []),
  );

  const pacts: PublishedPacts['pacts'] = [];
  for (const group of groups) {
    const [{ consumer, provider }] = group;
    const pair = { consumer, provider, files: group.map(({ source }) => source.name) };
    try {
      const notices = await publish(cli, group, flags);
      const keys = new Set(group.flatMap(({ interactions }) => interactions.map(({ key }) => key)));
      const size = count(keys.size, 'interaction');
      print(host.out, `Published ${consumer} → ${provider} (${size}) as ${version}${branch ? ` on ${branch}` : ''}`);
      print(host.out, ...notices.flatMap((notice) => notice.split('\n')).map((line) => `  ${line}`));
      pacts.push({ ...pair, notices });
    } catch (error) {
      const failure = pacts.length === 0 ? asCredentialsError(error) : error;
      if (!(failure instanceof ServiceError)) throw failure;
      pacts.push({ ...pair, notices: [], failure: failure.message });
    }
  }
  return { version, branch, pacts };
}

/** Gives the broker's notices. */
async function publish(cli: BrokerCli, pacts: Pact[], flags: string[]): Promise<string[]> {
  // The command gets copies, since it reads only UTF-8 and treats a file's name as a glob.
  const cwd = await mkdtemp(join(tmpdir(), 'waybill-pacts-'));
  try {
    const files = pacts.map((_, index) => `${index}.json`);
    await Promise.all(pacts.map(({ text }, index) => writeFile(join(cwd, `${index}.json`), text)));
    const [answer] = await cli(['publish', ...files, ...flags], { cwd });
    const notices = listAt(answer, 'notices').filter(isObject);
    const texts = notices.filter(({ type }) => type !== 'debug').map(({ text }) => toText(text ?? ''));
    const isStored = valueAt(answer, ['_embedded', 'version', 'number']) !== undefined;
    if (isStored && !notices.some(({ type }) => type === 'error')) return texts;
    throw new ServiceError(['The Pact Broker did not confirm that it has the pact.', ...texts].join(' '), 200);
  } finally {
    await rm(cwd, { recursive: true, force: true });
  }
}
