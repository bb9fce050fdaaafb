import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { suiteSecrets } from '../auth/index.js';
import type { Settings, cleanupOptions } from '../config/index.js';
import { shortPath } from '../config/index.js';
import { type Host, InputError } from '../core/index.js';
import {
  type RecordLog,
  type RunLeftover,
  type StoredRecord,
  isRemovable,
  openRecordLog,
  readRecords,
  saveRecords,
  toLeftover,
  whileLocked,
} from '../journal/index.js';
import type { Result } from '../model/index.js';
import { Leftovers, type RunnableSuite, cleanUp, createRateLimiter, recordsFor } from '../run/index.js';
import { newmanSettings, prepareRun } from './prepare-run.js';

export type CleanupSettings = Settings<typeof cleanupOptions>;

export interface CleanupRequest {
  /** Report folders. */
  dirs: string[];
  /** A record that this many clean-ups have failed to remove is not tried again. */
  mostTries?: number;
  /** Once it is aborted, no further folder or API is begun. */
  signal?: AbortSignal;
}

export interface CleanupOutcome {
  /** What is gone from the server, or with `forget`, from the list. */
  removed: RunLeftover[];
  left: (RunLeftover & { server?: string })[];
  /** The failed steps of the setup and the clean-up, redacted. None, if nothing is left. */
  failures: Result[];
}

type Apis = [CleanupSettings, ...CleanupSettings[]];

/** Deletes what earlier runs in these folders have left. */
export async function cleanUpFolders(request: CleanupRequest, apis: Apis, host: Host): Promise<CleanupOutcome> {
  const dirs = [...new Set(request.dirs.map((dir) => findFolder(dir, host.cwd)))];
  return whileLocked(dirs, async () => {
    const found = dirs.flatMap(readRecords);
    let failures: Result[] = [];
    if (apis[0].forget) for (const dir of dirs) saveRecords(dir, []);
    else if (found.length > 0) failures = await deleteAll(dirs, found, apis, request, host);

    const left = dirs.flatMap(readRecords);
    const ids = new Set(left.map(({ id }) => id));
    return {
      removed: found.filter(({ id }) => !ids.has(id)).map(toLeftover),
      left: left.map((record) => ({ ...toLeftover(record), server: record.server })),
      // A child whose delete failed may still have gone with its parent.
      failures: left.length > 0 ? failures : [],
    };
  });
}

async function deleteAll(
  dirs: string[],
  found: StoredRecord[],
  apis: Apis,
  { mostTries = Infinity, signal }: CleanupRequest,
  host: Host,
): Promise<Result[]> {
  const [settings] = apis;
  const cleans = [...new Set(found.filter(isRemovable).map(({ resource }) => resource))];
  // These choose tests, and none is sent.
  const planned = apis.map((api) => ({ ...api, cleans, only: [], exclude: [], probes: [], readOnly: false }));
  const { suites, rows, secrets } = await prepareRun(planned, host);
  const allSecrets = [...secrets, settings.sslClientPassphrase ?? '', ...suites.flatMap(suiteSecrets)];
  const logs = dirs.map((dir) => openRecordLog(dir, allSecrets));
  for (const log of logs) refuseOtherServer(log, suites, host.cwd);

  const rateLimiter = settings.rate === undefined ? undefined : createRateLimiter(settings.rate);
  const options = { ...newmanSettings(settings, host.cwd), rows, env: host.env, rateLimiter };
  const failures: Result[] = [];
  for (const log of logs) {
    const leftovers = new Leftovers(log.earlier);
    const tried = new Set<string>();
    for (const suite of suites) {
      const isDue = (record: StoredRecord): boolean =>
        isRemovable(record) &&
        log.isOn(record, suite.baseUrl) &&
        !tried.has(record.id) &&
        (record.tries ?? 0) < mostTries;
      const due = leftovers.list().filter(isDue);
      const records = signal?.aborted ? [] : recordsFor(suite, due);
      if (records.length === 0) continue;
      for (const { id } of records) tried.add(id);
      const failed = await cleanUp(suite, records, { ...options, leftovers }, { signal, journal: log });
      failures.push(...failed.map(log.redact));
    }
    log.close(leftovers.list().map((record) => afterCleanup(record, tried.has(record.id), suites, log)));
  }
  return failures;
}

function afterCleanup(record: StoredRecord, wasTried: boolean, suites: RunnableSuite[], log: RecordLog): StoredRecord {
  if (!isRemovable(record)) return record;
  const tries = (record.tries ?? 0) + 1;
  const onServer = suites.filter(({ baseUrl }) => log.isOn(record, baseUrl));
  const hasNoDelete =
    !wasTried && onServer.length > 0 && onServer.every((suite) => recordsFor(suite, [record]).length === 0);
  const reason = hasNoDelete
    ? `this spec and its overrides have no ${record.remover ?? 'delete'} for it`
    : record.reason;
  return { ...record, tries, reason };
}

function findFolder(dir: string, cwd: string): string {
  const path = resolve(cwd, dir);
  if (statSync(path, { throwIfNoEntry: false })?.isDirectory()) return path;
  const hint = 'Name the folder that a run had as its --report-dir.';
  throw new InputError({
    code: 'journal-missing',
    message: 'There is no report folder here.',
    place: { file: dir },
    hint,
  });
}

/** The same id names somebody else's record there. */
function refuseOtherServer(log: RecordLog, suites: RunnableSuite[], cwd: string): void {
  const filed = log.earlier.filter(({ server }) => server !== undefined);
  if (filed.length === 0 || filed.some((record) => suites.some(({ baseUrl }) => log.isOn(record, baseUrl)))) return;
  const servers = [...new Set(filed.map(({ server }) => server))];
  throw new InputError({
    code: 'cleanup-other-server',
    message: `These records were made on ${servers.join(' and ')}, which is not the server that was given`,
    place: { file: shortPath(log.dir, cwd) },
    hint: 'Pass the --base-url or the environment of the run.',
  });
}
