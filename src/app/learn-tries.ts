// The part of `waybill learn` that sends the tries and writes the file.
import { mkdir } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import writeFileAtomic from 'write-file-atomic';
import { checkSchemes, suiteSecrets } from '../auth/index.js';
import { type Settings, type learnOptions, writing } from '../config/index.js';
import type { Host } from '../core/index.js';
import { type RunLeftover, openRecordLog } from '../journal/index.js';
import {
  Knowledge,
  Lab,
  type LabSetup,
  type Learned,
  droppedFrom,
  learnRepairs,
  readEarlier,
  toWritten,
} from '../learn/index.js';
import { learnedFileText } from '../overrides/index.js';
import { printServers } from '../report/index.js';
import { createRateLimiter, listTests, selectTests } from '../run/index.js';
import type { LearnedFile } from './learned-file.js';
import { newmanSettings, readRunData } from './prepare-run.js';
import type { RunSettings } from './run.js';
import { buildPlanned, planSuite, schemesOf, toRunnable } from './suites/index.js';

export type LearnSettings = Settings<typeof learnOptions>;

export interface LearnProgress {
  requests: number;
  budget: number;
  rounds: number;
  /** How many operations have a repair so far, and how many the last run of the whole plan found refused. */
  repaired: number;
  refused: number;
  /** What has been changed and not yet undone, redacted. */
  leftovers(): RunLeftover[];
}

export interface TryHooks {
  signal?: AbortSignal;
  /** Is called for each request before the closing run. */
  onProgress?(progress: LearnProgress): void;
}

/** The report folder `dir` must be locked. It gets the records that the tries make, and no journal. */
export async function learnInto(
  file: LearnedFile,
  dir: string,
  settings: LearnSettings & RunSettings,
  host: Host,
  { signal, onProgress }: TryHooks,
): Promise<{ learned: Learned; requests: number; leftovers: RunLeftover[]; dropped: string[] }> {
  const setup = await setUpLab(dir, settings, host);
  const { api, overrides, log, budget } = setup;
  const leftovers = (): RunLeftover[] => lab.leftovers().map(log.toLeftover);
  function onRequest(): void {
    const { requests, rounds } = lab;
    onProgress?.({
      requests,
      rounds,
      budget,
      repaired: knowledge.repairs.size,
      refused: knowledge.refused(),
      leftovers,
    });
  }
  const lab: Lab = new Lab({ ...setup, signal, onRequest });
  const limits = { tries: settings.learnTries, givenHeaders: Object.keys(settings.header) };
  const knowledge: Knowledge = new Knowledge(lab, readEarlier(file.rules, file.text, api), limits);
  try {
    const learned = await learnRepairs(lab, knowledge);
    const text = learnedFileText(toWritten(learned.repairs, api, overrides), log.mask);
    const path = resolve(host.cwd, file.location);
    const write = (): Promise<void> =>
      mkdir(dirname(path), { recursive: true }).then(() => writeFileAtomic(path, text));
    if (learned.unanswered === undefined) await writing(file.location, write);
    return {
      learned,
      requests: lab.requests,
      leftovers: leftovers(),
      dropped: droppedFrom(file.rules, learned.repairs, api),
    };
  } finally {
    log.close([...log.earlier, ...lab.leftovers().filter(({ kind }) => kind !== 'write')]);
  }
}

async function setUpLab(dir: string, settings: LearnSettings & RunSettings, host: Host): Promise<LabSetup> {
  const { cwd, env } = host;
  const { exclude, readOnly, disposable, reversible, rate, learnBudget } = settings;
  const data = await readRunData(settings, cwd);
  const planned = await planSuite({ ...settings, probes: [] }, cwd);
  const whole = await buildPlanned(planned, settings, false);
  checkSchemes(settings, schemesOf(whole));
  const { runnable, secrets } = toRunnable(whole, settings, data);
  const allSecrets = [...secrets, ...data.secrets, settings.sslClientPassphrase ?? '', ...suiteSecrets(runnable)];
  printServers(host, { suites: [runnable], secrets: allSecrets }, 'Learning');
  const ofPart = {
    ...planned,
    overrides: { ...planned.overrides, targets: planned.overrides.targets.map((rule) => ({ ...rule, mayMiss: true })) },
  };
  const toSuite: LabSetup['toSuite'] = async (plan) =>
    toRunnable(await buildPlanned({ ...ofPart, plan }, settings, false), settings, data).runnable;
  const [inFolders = []] = settings.folder?.length
    ? selectTests([listTests(runnable.collection)], settings.folder)
    : [];
  const keys = inFolders.flatMap(({ role, operation }) => (role === 'test' && operation?.key) || []);
  const only = keys.length > 0 ? keys : settings.only;
  const rateLimiter = rate === undefined ? undefined : createRateLimiter(rate);
  return {
    api: planned.loaded.api,
    overrides: planned.overrides,
    options: { only, exclude, readOnly, disposable, reversible },
    toSuite,
    runner: { ...newmanSettings(settings, cwd), rows: data.rows, env, rateLimiter, readOnly },
    log: openRecordLog(dir, allSecrets),
    budget: learnBudget,
  };
}
